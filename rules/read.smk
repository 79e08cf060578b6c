rule read_system:
    """Read the units, the load and, if it is used, the network."""
    input:
        files=flow.files(lambda study: study.sources.system_files),
        code=flow.files(lambda study: code_files.of_readers(study.sources.system_settings)),
        upstream=flow.upstream(),
    output:
        system="resources/{study}/inputs/system.npz",
        fingerprint=fingerprint("read_system"),
    log:
        "logs/{study}/read_system.log",
    priority: 2
    localrule: True
    conda:
        ENVIRONMENT
    params:
        system=flow.from_study(lambda study: study.sources.system_settings),
        options=flow.from_study(lambda study: study.sources.system_options),
        job=flow.job(),
    script:
        "../workflow_scripts/read/read_system.py"


rule read_balancing:
    """Select the fast units and the batteries, and read the system's own if they are among them."""
    input:
        system=flow.shared(rules.read_system.output.system),
        files=flow.files(lambda study: study.sources.storage_files),
        upstream=flow.upstream(),
    output:
        flexibility="resources/{study}/inputs/flexibility.npz",
        fingerprint=fingerprint("read_balancing"),
    log:
        "logs/{study}/read_balancing.log",
    priority: 2
    localrule: True
    conda:
        ENVIRONMENT
    params:
        source=flow.from_study(lambda study: study.sources.system_settings),
        settings=flow.from_study(lambda study: study.sources.balancing_settings),
        job=flow.job(only_if=lambda study: study.has_balancing),
    script:
        "../workflow_scripts/read/read_balancing.py"


rule fetch_wind:
    """Download the wind. The output only lists the files, since Snakemake deletes old outputs."""
    input:
        files=flow.files(lambda study: study.sources.wind_files),
        code=flow.files(lambda study: code_files.of_wind(study.sources)),
        upstream=flow.upstream(),
    output:
        listing="resources/{study}/inputs/fetched.txt",
        fingerprint=fingerprint("fetch_wind"),
    log:
        "logs/{study}/fetch_wind.log",
    retries: 2  # for a file that arrives damaged; those that are whole are kept
    localrule: True
    conda:
        ENVIRONMENT
    params:
        system=flow.from_study(lambda study: study.sources.system_settings_for_wind),
        wind=flow.from_study(lambda study: study.sources.wind_settings),
        job=flow.job(only_if=lambda study: study.sources.wind.downloads),
    script:
        "../workflow_scripts/read/fetch_wind.py"


rule read_wind:
    """Read each wind plant's output."""
    input:
        files=flow.files(lambda study: study.sources.wind_files),
        fetched=flow.shared(rules.fetch_wind.output.listing),
        code=flow.files(lambda study: code_files.of_wind(study.sources)),
        upstream=flow.upstream(),
    output:
        wind="resources/{study}/inputs/wind.npz",
        sites="resources/{study}/inputs/sites.csv",
        fingerprint=fingerprint("read_wind"),
    log:
        "logs/{study}/read_wind.log",
    priority: 2
    localrule: not flow.reads_slowly
    conda:
        ENVIRONMENT
    resources:
        mem_mb=flow.memory(needs.read_wind_mb),
        runtime=flow.runtime(needs.read_wind_seconds),
    params:
        system=flow.from_study(lambda study: study.sources.system_settings_for_wind),
        wind=flow.from_study(lambda study: study.sources.wind_settings),
        scale=flow.setting("wind.scale"),
        job=flow.job(),
    script:
        "../workflow_scripts/read/read_wind.py"


rule read_solar:
    """Read each solar plant's output."""
    input:
        files=flow.files(lambda study: study.sources.solar_files),
        code=flow.files(lambda study: code_files.of_solar(study.sources)),
        upstream=flow.upstream(),
    output:
        solar="resources/{study}/inputs/solar.npz",
        fingerprint=fingerprint("read_solar"),
    log:
        "logs/{study}/read_solar.log",
    localrule: True
    conda:
        ENVIRONMENT
    params:
        system=flow.from_study(lambda study: study.sources.system_settings),
        solar=flow.from_study(lambda study: study.sources.solar_settings),
        scale=flow.setting("solar.scale"),
        job=flow.job(only_if=lambda study: study.sources.has_solar),
    script:
        "../workflow_scripts/read/read_solar.py"


rule read_forecast:
    """Read an error model's forecasts or covariates, as they are known at the study's lead."""
    input:
        **system_and_profiles(),
        files=flow.files(lambda study, error_model: study.forecast_files(model_named(error_model))),
        upstream=flow.upstream(),
    output:
        forecast="resources/{study}/inputs/forecasts/{error_model}.npz",
        fingerprint=fingerprint("read_forecast/{error_model}"),
    log:
        "logs/{study}/read_forecast/{error_model}.log",
    localrule: True
    conda:
        ENVIRONMENT
    params:
        lead_intervals=flow.setting("lead_intervals"),
        files=flow.from_study(
            lambda study, error_model: study.sources.forecast_settings(model_named(error_model))
        ),
        job=flow.job(
            only_if=lambda study, error_model: study.reads_forecasts(model_named(error_model))
        ),
    script:
        "../workflow_scripts/read/read_forecast.py"
