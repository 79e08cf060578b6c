# The tables and figures of a commitment.


rule describe_schedules:
    """Write the shared schedule's hours and days, and draw one window by fuel."""
    input:
        system=flow.shared(rules.read_system.output.system),
        schedules=shared_schedules(each_week),
        upstream=flow.upstream(),
    output:
        hours=table("schedule"),
        days=main_table("commitment"),
        figure=figure("generation"),
        fingerprint=fingerprint("describe_schedules"),
    log:
        "logs/{study}/describe_schedules.log",
    localrule: True
    conda:
        ENVIRONMENT
    params:
        week=flow.from_study(lambda study: study.shown_week),
        with_solar=flow.from_study(lambda study: study.sources.has_solar),
        dpi=flow.setting("figures.dpi"),
        job=flow.job(only_if=lambda study: study.commitment.is_shared),
    script:
        "../workflow_scripts/commit/describe_schedules.py"


rule compare_schedules:
    """List each day of every cell's schedule, and draw one day under two forecasts."""
    input:
        **system_and_profiles(),
        schedules=flow.files(
            lambda study: runs_of(rules.commit.output.schedules, study.cells_to_run, study.weeks)
        ),
        days=rules.summarise.output.days,
        summary=rules.summarise.output.summary,
        energy=rules.summarise.output.energy,
        upstream=flow.upstream(),
    output:
        days=table("cell_schedules"),
        schedules=figure("two_schedules"),
        regret=figure("schedule_regret"),
        displaced=figure("schedule_displaced"),
        fingerprint=fingerprint("compare_schedules"),
    log:
        "logs/{study}/compare_schedules.log",
    localrule: True
    conda:
        ENVIRONMENT
    params:
        window=flow.from_study(lambda study: study.window),
        week=flow.from_study(lambda study: study.shown_week),
        dpi=flow.setting("figures.dpi"),
        job=flow.job(only_if=lambda study: study.prices_commitment),
    script:
        "../workflow_scripts/commit/compare_schedules.py"
