rule check_model:
    """Compile the Pyomo model once, to see whether the merit order solves it."""
    input:
        flow.inputs("check_model"),
    output:
        check="resources/{study}/inputs/model_check.npz",
        fingerprint=fingerprint_of("check_model"),
    log:
        "logs/{study}/check_model.log",
    priority: 1
    localrule: True
    conda:
        ENVIRONMENT
    params:
        job=flow.given("check_model"),
    script:
        "../workflow_scripts/check_model.py"


rule dispatch:
    """Dispatch one window with one cell's scenarios, in all its replications."""
    input:
        flow.inputs("dispatch"),
    output:
        intervals="results/{study}/runs/{week}/{cell}/intervals.csv.gz",
        buses="results/{study}/runs/{week}/{cell}/buses.csv",
        lines="results/{study}/runs/{week}/{cell}/lines.csv",
        totals="resources/{study}/totals/{week}/{cell}/totals.json",
        samples="resources/{study}/totals/{week}/{cell}/samples.npz",
        fingerprint=fingerprint_of("dispatch/{week}/{cell}"),
    log:
        "logs/{study}/dispatch/{week}/{cell}.log",
    benchmark:
        "logs/{study}/dispatch/{week}/{cell}.tsv"
    priority: 1
    group:
        flow.pack("dispatch", needs.dispatch_seconds)
    conda:
        ENVIRONMENT
    resources:
        mem_mb=flow.growing(needs.dispatch_mb),
        runtime=flow.runtime(needs.dispatch_seconds),
    params:
        job=flow.given("dispatch"),
    script:
        "../workflow_scripts/dispatch.py"


rule audit:
    """Solve a sample of the merit order's intervals again, in HiGHS."""
    input:
        flow.inputs("audit"),
    output:
        fingerprint=fingerprint_of("audit"),
    log:
        "logs/{study}/audit.log",
    priority: 1
    conda:
        ENVIRONMENT
    resources:
        mem_mb=flow.growing(lambda s, w: 600 + needs.data_mb(s)),
        runtime=flow.runtime(needs.audit_seconds),
    params:
        job=flow.given("audit"),
    script:
        "../workflow_scripts/audit.py"


rule measure_estimator:
    """Hold one strategy's estimate of the expected recourse cost to accurate integration."""
    input:
        flow.inputs("measure_estimator"),
    output:
        "resources/{study}/estimators/{error_model}-{strategy}.csv",
        fingerprint=fingerprint_of("measure_estimator/{error_model}-{strategy}"),
    log:
        "logs/{study}/measure_estimator/{error_model}-{strategy}.log",
    priority: 1
    conda:
        ENVIRONMENT
    resources:
        mem_mb=flow.growing(needs.estimator_mb),
        runtime=flow.growing(lambda s, w: 5 + len(s.config.scenarios)),
    params:
        job=flow.given("measure_estimator"),
    script:
        "../workflow_scripts/measure_estimator.py"
