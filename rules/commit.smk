# The day-ahead commitment: the schedule that all cells share, or each cell's own.


rule read_fleet:
    """Read the units' minimum times, start costs and initial state."""
    input:
        system=flow.shared(rules.read_system.output.system),
        files=flow.files(lambda study: study.sources.fleet_files),
        code=flow.files(lambda study: code_files.of_readers(study.sources.system_settings)),
        upstream=flow.upstream(),
    output:
        fleet="resources/{study}/inputs/fleet.npz",
        fingerprint=fingerprint("read_fleet"),
    log:
        "logs/{study}/read_fleet.log",
    priority: 2
    localrule: True
    conda:
        ENVIRONMENT
    params:
        source=flow.from_study(lambda study: study.sources.system_settings),
        renewable_series=flow.setting("system.renewable_series"),
        job=flow.job(only_if=lambda study: study.config.is_committed),
    script:
        "../workflow_scripts/commit/read_fleet.py"


rule read_forecast_ahead:
    """Read an error model's forecasts or covariates, as they are known at the day-ahead decision."""
    input:
        **system_and_profiles(),
        files=flow.files(lambda study, error_model: study.forecast_files(model_named(error_model))),
        upstream=flow.upstream(),
    output:
        next_day="resources/{study}/inputs/next_day/{error_model}.npz",
        look_ahead="resources/{study}/inputs/look_ahead/{error_model}.npz",
        fingerprint=fingerprint("read_forecast_ahead/{error_model}"),
    log:
        "logs/{study}/read_forecast_ahead/{error_model}.log",
    priority: 2
    localrule: True
    conda:
        ENVIRONMENT
    params:
        files=flow.from_study(
            lambda study, error_model: study.sources.forecast_settings(model_named(error_model))
        ),
        decided_at_hour=flow.setting("day_ahead.decided_at_hour"),
        job=flow.job(
            only_if=lambda study, error_model: study.reads_forecasts(model_named(error_model))
        ),
    script:
        "../workflow_scripts/commit/read_forecast_ahead.py"


rule forecast_ahead:
    """Run an error model through one window, from the decision of each day before."""
    input:
        **system_and_profiles(),
        next_day=flow.shared(rules.read_forecast_ahead.output.next_day),
        look_ahead=flow.shared(rules.read_forecast_ahead.output.look_ahead),
        own_files=flow.files(lambda study, error_model: study.model_files(model_named(error_model))),
        code=flow.files(
            lambda study, error_model: code_files.of_model(study, model_named(error_model))
        ),
        upstream=flow.upstream(),
    output:
        forecast="resources/{study}/day_ahead/forecasts/{error_model}-{week}.npz",
        model="resources/{study}/day_ahead/models/{error_model}-{week}.npz",
        fingerprint=fingerprint("forecast_ahead/{error_model}/{week}"),
    log:
        "logs/{study}/forecast_ahead/{error_model}/{week}.log",
    priority: 2
    group:
        flow.group("fit", needs.forecast_ahead_seconds)
    conda:
        ENVIRONMENT
    resources:
        mem_mb=flow.memory(needs.forecast_mb),
        runtime=flow.runtime(needs.forecast_ahead_seconds),
    params:
        window=flow.from_study(lambda study: replace(study.forecast_window, lead_intervals=1)),
        model=flow.from_study(
            lambda study, error_model: study.model_settings(model_named(error_model))
        ),
        decided_at_hour=flow.setting("day_ahead.decided_at_hour"),
        job=flow.job(only_if=lambda study, error_model: study.has_model(model_named(error_model))),
    script:
        "../workflow_scripts/commit/forecast_ahead.py"


rule commit:
    """Make one cell's schedule of one window, in all its replications."""
    input:
        **commitment_inputs(),
        forecast=flow.files(lambda study, cell: forecast_ahead_of(Cell.named(cell))),
        own_files=flow.files(lambda study, cell: study.own_files([Cell.named(cell).strategy])),
        code=flow.files(lambda study, cell: code_files.of_schedule(Cell.named(cell))),
        upstream=flow.upstream(),
    output:
        table="results/{study}/schedules/{week}/{cell}.csv.gz",
        schedules="resources/{study}/schedules/{cell}/{week}.npz",
        conduct="resources/{study}/schedules/{cell}/{week}.json",
        fingerprint=fingerprint("commit/{week}/{cell}"),
    log:
        "logs/{study}/commit/{week}/{cell}.log",
    benchmark:
        "logs/{study}/commit/{week}/{cell}.tsv"
    priority: 1
    conda:
        ENVIRONMENT
    resources:
        mem_mb=flow.memory(needs.commit_mb),
        runtime=flow.runtime(needs.commit_seconds),
    params:
        **commitment_params(),
        strategy=flow.from_study(lambda study, cell: study.schedule_settings(Cell.named(cell))),
        replications=flow.from_study(lambda study, cell: study.replications(Cell.named(cell))),
        job=flow.job(
            only_if=lambda study, cell: study.config.is_committed
            and study.can_run(Cell.named(cell))
        ),
    script:
        "../workflow_scripts/commit/commit.py"


rule commit_on_own_series:
    """Make one window's shared schedule from the system's own day-ahead series."""
    input:
        **commitment_inputs(),
        files=flow.files(lambda study: study.sources.day_ahead_model_files),
        code=flow.files(code_files.of_own_series),
        upstream=flow.upstream(),
    output:
        schedules="resources/{study}/schedules/{week}.npz",
        fingerprint=fingerprint("commit_on_own_series/{week}"),
    log:
        "logs/{study}/commit_on_own_series/{week}.log",
    priority: 2
    conda:
        ENVIRONMENT
    resources:
        mem_mb=flow.memory(needs.commit_mb),
        runtime=flow.runtime(needs.commit_seconds),
    params:
        **commitment_params(),
        job=flow.job(only_if=lambda study: study.commitment.uses_own_series),
    script:
        "../workflow_scripts/commit/commit_on_own_series.py"
