rule read_outlook:
    """Read the units' minimum times and start costs, and the day-ahead load and wind."""
    input:
        **system_and_profiles(),
        files=flow.files(lambda study: study.sources.day_ahead_files),
        code=flow.files(lambda study: code_files.of_outlook(study.sources)),
        upstream=flow.upstream(),
    output:
        outlook="resources/{study}/inputs/outlook.npz",
        fingerprint=fingerprint("read_outlook"),
    log:
        "logs/{study}/read_outlook.log",
    localrule: True
    conda:
        ENVIRONMENT
    params:
        system=flow.from_study(lambda study: study.sources.system_settings),
        options=flow.from_study(lambda study: study.sources.system_options),
        wind=flow.from_study(lambda study: study.sources.wind_settings),
        wind_scale=flow.setting("wind.scale"),
        job=flow.job(only_if=lambda study: study.is_committed),
    script:
        "../workflow_scripts/commit/read_outlook.py"


rule commit:
    """Solve one window's day-ahead schedule, which all its cells share."""
    input:
        system=flow.shared(rules.read_system.output.system),
        outlook=flow.shared(rules.read_outlook.output.outlook),
        upstream=flow.upstream(),
    output:
        schedule="resources/{study}/schedules/{week}.npz",
        fingerprint=fingerprint("commit/{week}"),
    log:
        "logs/{study}/commit/{week}.log",
    conda:
        ENVIRONMENT
    resources:
        mem_mb=flow.memory(needs.commit_mb),
        runtime=flow.runtime(needs.commit_seconds),
    params:
        costs=flow.from_study(lambda study: study.costs.without_reserve()),
        days=flow.setting("days"),
        job=flow.job(only_if=lambda study: study.is_committed),
    script:
        "../workflow_scripts/commit/commit.py"
