# The tables and figures of balancing.


rule plot_balancing:
    """Draw one day of the cheapest cell's fast units and batteries."""
    input:
        **system_and_profiles(),
        flexibility=flow.shared(rules.read_balancing.output.flexibility),
        summary=rules.summarise.output.summary,
        runs=flow.files(
            lambda study: runs_of(
                rules.dispatch.output.intervals, study.strategy_cells, [study.shown_week]
            )
        ),
        upstream=flow.upstream(),
    output:
        figure=figure("balancing"),
        fingerprint=fingerprint("plot_balancing"),
    log:
        "logs/{study}/plot_balancing.log",
    localrule: True
    conda:
        ENVIRONMENT
    params:
        window=flow.from_study(lambda study: study.forecast_window),
        week=flow.from_study(lambda study: study.shown_week),
        dpi=flow.setting("figures.dpi"),
        job=flow.job(only_if=lambda study: study.has_balancing),
    script:
        "../workflow_scripts/options/plot_balancing.py"


rule compare_batteries:
    """Find how many MW of battery save as much as each forecast does, in a sweep of batteries."""
    input:
        base=rules.summarise.output.days,
        variants=flow.of_variants(rules.summarise.output.days),
        upstream=flow.upstream(),
    output:
        savings=main_table("batteries"),
        equivalents=main_table("battery_equivalents"),
        figure=figure("batteries"),
        fingerprint=fingerprint("compare_batteries"),
    log:
        "logs/{study}/compare_batteries.log",
    localrule: True
    conda:
        ENVIRONMENT
    params:
        variants=flow.from_study(lambda study: list(study.variants)),
        sizes=flow.from_study(lambda study: study.battery_sweeps),
        dpi=flow.setting("figures.dpi"),
        job=flow.job(only_if=lambda study: study.battery_sweeps),
    script:
        "../workflow_scripts/options/compare_batteries.py"
