from scenario_dispatch.workflow.provenance import versions

ALWAYS = [
    rules.merge_runs,
    rules.merge_series,
    rules.merge_fits,
    rules.summarise,
    rules.plot_inputs,
    rules.plot_runs,
    rules.plot_findings,
]
# Rules that only some studies need.
SOMETIMES = [
    (lambda s: s.is_network, [rules.merge_network, rules.plot_network]),
    (lambda s: "conditional" in s.config.error_models, [rules.calibrate, rules.plot_calibration]),
    (lambda s: s.config.variants, [rules.merge_sweep, rules.plot_sweep]),
    (lambda s: s.uses_sites, [rules.plot_sites]),
]


def outputs(study, chosen):
    return [path.format(study=study.name) for step in chosen for path in step.output]


def results(study):
    chosen = ALWAYS + [step for applies, group in SOMETIMES if applies(study) for step in group]
    sites = [chosen_sites(study, "table")] if study.uses_sites else []
    return outputs(study, chosen) + sites


def own_files(study, w):
    """File names within the study's folder: all that any config makes, and this one's."""
    steps = [*ALWAYS, *(step for _, group in SOMETIMES for step in group)]
    possible = outputs(study, [*steps, rules.choose_sites, rules.record])
    prefix = f"results/{study.name}/"

    def within(paths):
        return [path.removeprefix(prefix) for path in paths if path.startswith(prefix)]

    current = within(results(study) + outputs(study, [rules.record]))
    variants = sorted(study.config.variants)
    return {"possible": within(possible), "current": current, "variants": variants}


def recorded_files(study):
    sites = raw_files.site_files(study) if study.uses_sites else []
    return list(dict.fromkeys(raw_files.system_files(study) + raw_files.wind_files(study) + sites))


def variant_files(study):
    """Each variant's own record, and those of its tables that the sweep does not ask for."""
    paths = []
    for other in STUDIES.values():
        if other.base is study:
            paths += outputs(other, [rules.record] + [rules.merge_network] * other.is_network)
            if "conditional" in other.config.error_models:
                paths += outputs(other, [rules.calibrate])
    return paths


rule record:
    """Record the resolved config, package versions and input checksums."""
    input:
        raw=raw_input(recorded_files),
        table=of(fetched_table),
        fetched=of(fetched_sites),
    output:
        config="results/{study}/config.yaml",
        provenance="results/{study}/provenance.json",
    log:
        "logs/{study}/record.log",
    localrule: True
    params:
        stamp=stamp(
            "record",
            lambda s, w: {
                "config": s.config.plain(),
                "versions": versions(),
                "files": nearby(recorded_files(s)),
            },
            recorded_files,
        ),
    script:
        "../workflow_scripts/record.py"


rule report:
    """Write the one-page report."""
    input:
        results=of(results),
        record=rules.record.output,
        variants=of(variant_files),
    output:
        report("results/{study}/report.html", category="Report"),
    log:
        "logs/{study}/report.log",
    localrule: True
    params:
        stamp=stamp(
            "report",
            own_files,
            code=lambda s, w: [f"report/{p.name}" for p in stamps.LIBRARY.glob("report/*.*")],
        ),
    script:
        "../workflow_scripts/report.py"
