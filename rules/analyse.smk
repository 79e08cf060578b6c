# The tables and figures that every study has.


rule describe_inputs:
    """List what was read, the windows' series, the monthly fits and the nodes of BQ."""
    input:
        **system_and_profiles(),
        flexibility=flow.shared(rules.read_balancing.output.flexibility),
        forecasts=flow.files(
            lambda study: [
                read_forecasts(study),
                flow.shared(
                    rules.read_forecast_ahead.output.next_day,
                    error_model=[in_path(name) for name in study.commitment.error_models],
                ),
            ]
        ),
        fits=flow.shared(
            rules.fit_fixed.output.table,
            month=lambda study: [] if study.prices_commitment else study.months,
        ),
        nodes=flow.files(
            lambda study: (
                [] if study.prices_commitment else nodes_of(study.cells_of("bq"), study.weeks)
            )
        ),
        upstream=flow.upstream(),
    output:
        inputs=main_table("inputs"),
        studied=table("studied"),
        series=table("series"),
        fit=main_table("fit"),
        nodes=table("bq_nodes"),
        fingerprint=fingerprint("describe_inputs"),
    log:
        "logs/{study}/describe_inputs.log",
    priority: 2
    localrule: True
    conda:
        ENVIRONMENT
    params:
        window=flow.from_study(lambda study: study.forecast_window),
        weeks=flow.setting("weeks"),
        unused_files=flow.from_study(lambda study: study.unused_files),
        job=flow.job(only_if=lambda study: not study.is_variant),
    script:
        "../workflow_scripts/analyse/describe_inputs.py"


rule plot_inputs:
    """Draw one window's load and wind, its month's fit, and each strategy's scenarios."""
    input:
        **system_and_profiles(),
        schedules=shared_schedules(lambda study: study.shown_week),
        flexibility=flow.shared(rules.read_balancing.output.flexibility),
        fixed=flow.files(lambda study: fitted(fit_name("fixed", study.shown_week))),
        models=flow.files(lambda study: models_of(study.shown_cells, [study.shown_week])),
        nodes=flow.files(lambda study: nodes_of(study.shown_cells, [study.shown_week])),
        own_files=flow.files(lambda study: study.own_files(study.config.strategies)),
        code=flow.files(lambda study: code_files.of_strategies(study.shown_cells)),
        upstream=flow.upstream(),
    output:
        load_and_wind=figure("load_and_wind"),
        fit_qq=figure("fit_qq"),
        scenario_samples=figure("scenario_samples"),
        fingerprint=fingerprint("plot_inputs"),
    log:
        "logs/{study}/plot_inputs.log",
    localrule: True
    conda:
        ENVIRONMENT
    params:
        window=flow.from_study(lambda study: study.window),
        costs=flow.from_study(lambda study: study.costs),
        week=flow.from_study(lambda study: study.shown_week),
        error_model=flow.from_study(lambda study: study.shown_cells[0].error_model),
        strategies=flow.from_study(lambda study: study.settings_by_cell(study.shown_cells)),
        defensive_share=flow.setting("is.defensive_share"),
        dpi=flow.setting("figures.dpi"),
        job=flow.job(only_if=draws_dispatch),
    script:
        "../workflow_scripts/analyse/plot_inputs.py"


rule measure_estimators:
    """Compare strategies' estimates of the expected recourse cost with numerical integration.

    The built-in strategies form one set. Each of the user's own is a set by itself.
    """
    input:
        **system_and_profiles(),
        schedules=shared_schedules(each_week),
        flexibility=flow.shared(rules.read_balancing.output.flexibility),
        models=flow.files(lambda study, **job: models_of(study.cells_in_set(**job), study.weeks)),
        nodes=flow.files(lambda study, **job: nodes_of(study.cells_in_set(**job), study.weeks)),
        own_files=flow.files(lambda study, strategy_set: study.own_files([strategy_set])),
        code=flow.files(lambda study, **job: code_files.of_strategies(study.cells_in_set(**job))),
        upstream=flow.upstream(),
    output:
        estimators="resources/{study}/estimators/{error_model}-{strategy_set}.csv",
        fingerprint=fingerprint("measure_estimators/{error_model}-{strategy_set}"),
    log:
        "logs/{study}/measure_estimators/{error_model}-{strategy_set}.log",
    priority: 2
    conda:
        ENVIRONMENT
    resources:
        mem_mb=flow.memory(needs.estimator_mb),
        runtime=flow.runtime(needs.estimator_seconds),
    params:
        window=flow.from_study(lambda study: study.window),
        costs=flow.from_study(lambda study: study.costs),
        weeks=flow.setting("weeks"),
        strategies=flow.from_study(
            lambda study, **job: study.settings_by_cell(study.cells_in_set(**job))
        ),
        job=flow.job(
            only_if=lambda study, **job: study.cells_in_set(**job) and not study.prices_commitment
        ),
    script:
        "../workflow_scripts/analyse/measure_estimators.py"


rule summarise:
    """Total the runs, compare the cells, judge the paper's claims, and list the warnings."""
    input:
        **system_and_profiles(),
        schedules=flow.files(
            lambda study: (
                runs_of(rules.commit.output.schedules, [PERFECT], study.weeks)
                if study.prices_commitment
                else schedule_of(study, week=study.weeks)
            )
        ),
        perfect=flow.files(
            lambda study: runs_of(rules.dispatch.output.intervals, [PERFECT], study.weeks)
        ),
        perfect_buses=flow.files(
            lambda study: runs_of(rules.dispatch.output.buses, [PERFECT], study.weeks)
        ),
        totals=flow.files(
            lambda study: runs_of(rules.dispatch.output.totals, study.cells_to_run, study.weeks)
        ),
        audit=flow.shared(rules.audit.output.fingerprint),
        estimators=flow.shared(
            rules.measure_estimators.output.estimators,
            error_model=lambda study: [in_path(name) for name in study.config.error_models],
            strategy_set=lambda study: study.strategy_sets,
        ),
        upstream=flow.upstream(),
    output:
        runs=main_table("runs"),
        days=table("days"),
        summary=main_table("summary"),
        claims=main_table("claims"),
        comparisons=table("comparisons"),
        estimators=table("estimators"),
        gains=table("gains"),
        energy=main_table("energy"),
        risk=main_table("risk"),
        split=table("regret_split"),
        regret=[table("regret", ending) for ending in ("csv", "md", "tex")],
        costs=[
            table(f"{part}_cost", ending)
            for part in ("total", "first_stage", "second_stage")
            for ending in ("csv", "md", "tex")
        ],
        warnings=table("warnings"),
        fingerprint=fingerprint("summarise"),
    log:
        "logs/{study}/summarise.log",
    priority: 2
    conda:
        ENVIRONMENT
    resources:
        mem_mb=flow.memory(needs.summary_mb),
        runtime=flow.runtime(needs.summary_seconds),
    params:
        window=flow.from_study(lambda study: study.window),
        costs=flow.from_study(lambda study: study.costs),
        cells=flow.from_study(lambda study: study.cells),
        declared_not_random=flow.from_study(lambda study: study.own_not_random),
        job=flow.job(),
    script:
        "../workflow_scripts/analyse/summarise.py"


rule plot_runs:
    """Draw each cell's costs through one window, and the worst ramp of all windows."""
    input:
        series=rules.describe_inputs.output.series,
        shown_runs=flow.files(
            lambda study: runs_of(
                rules.dispatch.output.intervals, study.strategy_cells, [study.shown_week]
            )
        ),
        ramp_runs=flow.files(
            lambda study: runs_of(
                rules.dispatch.output.intervals, study.smallest_cells, study.weeks
            )
        ),
        upstream=flow.upstream(),
    output:
        cost_series=figure("cost_series"),
        worst_ramp=figure("worst_ramp"),
        fingerprint=fingerprint("plot_runs"),
    log:
        "logs/{study}/plot_runs.log",
    priority: 1
    localrule: True
    conda:
        ENVIRONMENT
    params:
        dpi=flow.setting("figures.dpi"),
        job=flow.job(only_if=draws_dispatch),
    script:
        "../workflow_scripts/analyse/plot_runs.py"


rule plot_findings:
    """Draw regret, reliability, the estimators' error and the displaced fuels."""
    input:
        days=rules.summarise.output.days,
        energy=rules.summarise.output.energy,
        summary=rules.summarise.output.summary,
        estimators=rules.summarise.output.estimators,
        upstream=flow.upstream(),
    output:
        regret=figure("regret"),
        reliability=figure("reliability"),
        estimators=figure("estimators"),
        displaced=figure("displaced"),
        fingerprint=fingerprint("plot_findings"),
    log:
        "logs/{study}/plot_findings.log",
    priority: 2
    localrule: True
    conda:
        ENVIRONMENT
    params:
        dpi=flow.setting("figures.dpi"),
        job=flow.job(only_if=draws_dispatch),
    script:
        "../workflow_scripts/analyse/plot_findings.py"
