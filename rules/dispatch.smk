rule dispatch:
    """Dispatch one window with one cell's scenarios, in all its replications."""
    input:
        flow.inputs("dispatch"),
    output:
        intervals="results/{study}/runs/{week}/{cell}/intervals.csv.gz",
        buses="results/{study}/runs/{week}/{cell}/buses.csv",
        lines="results/{study}/runs/{week}/{cell}/lines.csv",
        totals="resources/{study}/totals/{week}/{cell}/totals.json",
    log:
        "logs/{study}/dispatch/{week}/{cell}.log",
    benchmark:
        "logs/{study}/dispatch/{week}/{cell}.tsv"
    group:
        flow.pack("dispatch", needs.dispatch_seconds)
    resources:
        mem_mb=flow.growing(needs.dispatch_mb),
        runtime=flow.runtime(needs.dispatch_seconds),
    params:
        stamp=flow.stamp("dispatch"),
    script:
        "../workflow_scripts/dispatch.py"


rule measure_estimator:
    """Hold one strategy's estimate of the expected recourse cost to accurate integration."""
    input:
        flow.inputs("measure_estimator"),
    output:
        "resources/{study}/estimators/{error_model}-{strategy}.csv",
    log:
        "logs/{study}/measure_estimator/{error_model}-{strategy}.log",
    resources:
        mem_mb=flow.growing(needs.estimator_mb),
        runtime=flow.growing(lambda s, w: 5 + len(s.config.scenarios)),
    params:
        stamp=flow.stamp("measure_estimator"),
    script:
        "../workflow_scripts/measure_estimator.py"
