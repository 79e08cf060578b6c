rule record_config:
    """Write the resolved config, which waits for no other job."""
    input:
        flow.inputs("record_config"),
    output:
        "results/{study}/config.yaml",
        fingerprint=fingerprint_of("record_config"),
    log:
        "logs/{study}/record_config.log",
    localrule: True
    conda:
        ENVIRONMENT
    params:
        job=flow.given("record_config"),
    script:
        "../workflow_scripts/record_config.py"


rule record:
    """Record the settings, solvers, package versions and input checksums."""
    input:
        flow.inputs("record"),
    output:
        provenance="results/{study}/provenance.json",
        fingerprint=fingerprint_of("record"),
    log:
        "logs/{study}/record.log",
    localrule: True
    conda:
        ENVIRONMENT
    params:
        job=flow.given("record"),
    script:
        "../workflow_scripts/record.py"


rule report:
    """Write the one-page report, and the answer that ends a run."""
    input:
        flow.inputs("report"),
    output:
        page=report("results/{study}/report.html", category="Report"),
        answer="resources/{study}/answer.txt",
        fingerprint=fingerprint_of("report"),
    log:
        "logs/{study}/report.log",
    localrule: True
    conda:
        ENVIRONMENT
    params:
        job=flow.given("report"),
        possible=flow.possible_results,
    script:
        "../workflow_scripts/report.py"
