rule fit_fixed:
    """Fit Student's t to one month's persistence errors."""
    input:
        flow.inputs("fit_fixed"),
    output:
        model="resources/{study}/models/fixed-{month}.npz",
        table="resources/{study}/models/fixed-{month}.csv",
        fingerprint=fingerprint_of("fit_fixed/{month}"),
    log:
        "logs/{study}/fit_fixed/{month}.log",
    priority: 1
    localrule: True
    conda:
        ENVIRONMENT
    params:
        job=flow.given("fit_fixed"),
    script:
        "../workflow_scripts/fit_fixed.py"


rule fit_conditional:
    """Fit the conditional t on the days before a window, and follow it through the window."""
    input:
        flow.inputs("fit_conditional"),
    output:
        model="resources/{study}/models/conditional-{week}.npz",
        fixed_on_history="resources/{study}/models/history/{week}.npz",
        table="resources/{study}/models/conditional-{week}.csv",
        fingerprint=fingerprint_of("fit_conditional/{week}"),
    log:
        "logs/{study}/fit_conditional/{week}.log",
    group:
        flow.pack("fit", needs.conditional_seconds)
    conda:
        ENVIRONMENT
    resources:
        mem_mb=flow.growing(needs.conditional_mb),
        runtime=flow.runtime(needs.conditional_seconds),
    params:
        job=flow.given("fit_conditional"),
    script:
        "../workflow_scripts/fit_conditional.py"


rule read_forecast:
    """Read a file of forecasts."""
    input:
        flow.inputs("read_forecast"),
    output:
        forecast="resources/{study}/inputs/forecasts/{error_model}.npz",
        fingerprint=fingerprint_of("read_forecast/{error_model}"),
    log:
        "logs/{study}/read_forecast/{error_model}.log",
    localrule: True
    conda:
        ENVIRONMENT
    params:
        job=flow.given("read_forecast"),
    script:
        "../workflow_scripts/read_forecast.py"


rule forecast:
    """Run `empirical` or a user's error model through one window. All strategies share it."""
    input:
        flow.inputs("forecast"),
    output:
        model="resources/{study}/forecasts/{error_model}-{week}.npz",
        fingerprint=fingerprint_of("forecast/{error_model}/{week}"),
    log:
        "logs/{study}/forecast/{error_model}/{week}.log",
    group:
        flow.pack("fit", needs.forecast_seconds)
    conda:
        ENVIRONMENT
    resources:
        mem_mb=flow.growing(needs.forecast_mb),
        runtime=flow.runtime(needs.forecast_seconds),
    params:
        job=flow.given("forecast"),
    script:
        "../workflow_scripts/forecast.py"


rule optimise_nodes:
    """Place the N nodes of Bayesian quadrature or of scenario reduction, for one fit."""
    input:
        flow.inputs("optimise_nodes"),
    output:
        nodes="resources/{study}/nodes/{strategy}/{fit}-{size}.npz",
        fingerprint=fingerprint_of("optimise_nodes/{strategy}/{fit}-{size}"),
    log:
        "logs/{study}/optimise_nodes/{strategy}/{fit}-{size}.log",
    priority: 1
    group:
        flow.pack("nodes", needs.nodes_seconds)
    conda:
        ENVIRONMENT
    resources:
        mem_mb=flow.growing(lambda s, w: 600 + int(w.size) ** 2 / 5000),
        runtime=flow.runtime(needs.nodes_seconds),
    params:
        job=flow.given("optimise_nodes"),
    script:
        "../workflow_scripts/optimise_nodes.py"
