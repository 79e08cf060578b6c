rule fit_fixed:
    """Fit Student's t to one month's persistence errors."""
    input:
        **uncertain_series(),
        upstream=flow.upstream(),
    output:
        model="resources/{study}/models/fixed-{month}.npz",
        table="resources/{study}/models/fixed-{month}.csv",
        fingerprint=fingerprint("fit_fixed/{month}"),
    log:
        "logs/{study}/fit_fixed/{month}.log",
    priority: 2
    localrule: True
    conda:
        ENVIRONMENT
    params:
        uncertain=flow.setting("uncertain"),
        lead_intervals=flow.setting("lead_intervals"),
        per_plant=flow.from_study(lambda study: study.is_network),
        job=flow.job(),
    script:
        "../workflow_scripts/fit/fit_fixed.py"


rule fit_conditional:
    """Fit the conditional t on the days before a window, and apply it through the window."""
    input:
        **uncertain_series(),
        upstream=flow.upstream(),
    output:
        model="resources/{study}/models/conditional-{week}.npz",
        fixed_on_history="resources/{study}/models/history/{week}.npz",
        table="resources/{study}/models/conditional-{week}.csv",
        fingerprint=fingerprint("fit_conditional/{week}"),
    log:
        "logs/{study}/fit_conditional/{week}.log",
    group:
        flow.group("fit", needs.conditional_seconds)
    conda:
        ENVIRONMENT
    resources:
        mem_mb=flow.memory(needs.conditional_mb),
        runtime=flow.runtime(needs.conditional_seconds),
    params:
        window=flow.from_study(lambda study: study.forecast_window),
        history_days=flow.setting("conditional.history_days"),
        per_plant=flow.from_study(lambda study: study.is_network),
        job=flow.job(),
    script:
        "../workflow_scripts/fit/fit_conditional.py"


rule forecast:
    """Run `empirical`, `day-ahead` or a user's error model through one window."""
    input:
        **system_and_profiles(),
        forecast=flow.shared(rules.read_forecast.output.forecast),
        own_files=flow.files(lambda study, error_model: study.model_files(model_named(error_model))),
        code=flow.files(
            lambda study, error_model: code_files.of_model(study, model_named(error_model))
        ),
        upstream=flow.upstream(),
    output:
        model="resources/{study}/forecasts/{error_model}-{week}.npz",
        fingerprint=fingerprint("forecast/{error_model}/{week}"),
    log:
        "logs/{study}/forecast/{error_model}/{week}.log",
    group:
        flow.group("fit", needs.forecast_seconds)
    conda:
        ENVIRONMENT
    resources:
        mem_mb=flow.memory(needs.forecast_mb),
        runtime=flow.runtime(needs.forecast_seconds),
    params:
        window=flow.from_study(lambda study: study.forecast_window),
        model=flow.from_study(
            lambda study, error_model: study.model_settings(model_named(error_model))
        ),
        job=flow.job(only_if=lambda study, error_model: study.has_model(model_named(error_model))),
    script:
        "../workflow_scripts/fit/forecast.py"


rule optimise_nodes:
    """Place the N nodes of Bayesian quadrature or of scenario reduction, for one fit."""
    input:
        model=flow.files(lambda study, fit: fitted(fit)),
        code=flow.files(lambda study, strategy: code_files.of_nodes(strategy)),
        upstream=flow.upstream(),
    output:
        nodes="resources/{study}/nodes/{strategy}/{fit}-{size}.npz",
        fingerprint=fingerprint("optimise_nodes/{strategy}/{fit}-{size}"),
    log:
        "logs/{study}/optimise_nodes/{strategy}/{fit}-{size}.log",
    priority: 2
    group:
        flow.group("nodes", needs.nodes_seconds)
    conda:
        ENVIRONMENT
    resources:
        mem_mb=flow.memory(needs.nodes_mb),
        runtime=flow.runtime(needs.nodes_seconds),
    params:
        nodes=flow.from_study(Study.node_settings),
        job=flow.job(),
    script:
        "../workflow_scripts/fit/optimise_nodes.py"
