rule record_config:
    """Write the resolved config. It waits for the jobs that may refuse the study, and no others."""
    input:
        **system_and_profiles(),
        flexibility=flow.shared(rules.read_balancing.output.flexibility),
        fleet=flow.shared(rules.read_fleet.output.fleet),
        models=flow.files(
            lambda study: [
                scored_model(study, model, week)
                for model in study.config.error_models
                for week in study.weeks
            ]
        ),
        upstream=flow.upstream(),
    output:
        config="results/{study}/config.yaml",
        fingerprint=fingerprint("record_config"),
    log:
        "logs/{study}/record_config.log",
    priority: 1
    localrule: True
    conda:
        ENVIRONMENT
    params:
        config=flow.from_study(lambda study: study.plain),
        job=flow.job(),
    script:
        "../workflow_scripts/report/record_config.py"


rule record:
    """Record the settings, solvers, package versions and input checksums."""
    input:
        files=flow.files(lambda study: study.all_files),
        fetched=flow.shared(rules.fetch_wind.output.listing),
        totals=flow.files(
            lambda study: runs_of(rules.dispatch.output.totals, study.cells_to_run, study.weeks)
        ),
        upstream=flow.upstream(),
    output:
        provenance="results/{study}/provenance.json",
        fingerprint=fingerprint("record"),
    log:
        "logs/{study}/record.log",
    localrule: True
    conda:
        ENVIRONMENT
    params:
        origin=flow.from_study(origin_of),
        job=flow.job(),
    script:
        "../workflow_scripts/report/record.py"


rule report:
    """Write the one-page report, and the answer that ends a run."""
    input:
        results=flow.all_results(),
        warnings=rules.summarise.output.warnings,
        variant_warnings=flow.of_variants(rules.summarise.output.warnings),
        code=flow.files(lambda study: code_files.of_report()),
        upstream=flow.upstream(),
    output:
        page=report("results/{study}/report.html", category="Report"),
        answer="resources/{study}/answer.txt",
        fingerprint=fingerprint("report"),
    log:
        "logs/{study}/report.log",
    localrule: True
    conda:
        ENVIRONMENT
    params:
        variants=flow.from_study(lambda study: list(study.variants)),
        when=flow.from_study(lambda study: study.decided_when),
        terms=flow.from_study(terms_of),
        possible_results=flow.possible_results(),
        job=flow.job(),
    script:
        "../workflow_scripts/report/report.py"
