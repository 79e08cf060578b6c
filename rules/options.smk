# The tables and figures that a study has only with some option.


rule describe_reading:
    """Say how each metered series was read, and draw its mean day."""
    input:
        **system_and_profiles(),
        forecasts=flow.files(read_forecasts),
        upstream=flow.upstream(),
    output:
        table=main_table("reading"),
        figure=figure("mean_day"),
        fingerprint=fingerprint("describe_reading"),
    log:
        "logs/{study}/describe_reading.log",
    localrule: True
    conda:
        ENVIRONMENT
    params:
        weeks=flow.setting("weeks"),
        days=flow.setting("days"),
        dpi=flow.setting("figures.dpi"),
        job=flow.job(only_if=lambda study: study.sources.has_metered_data or study.file_models),
    script:
        "../workflow_scripts/options/describe_reading.py"


rule check_data:
    """List the gaps, clipped values, frozen runs and spikes in the metered data that are used."""
    input:
        **system_and_profiles(),
        upstream=flow.upstream(),
    output:
        table=main_table("data_quality"),
        fingerprint=fingerprint("check_data"),
    log:
        "logs/{study}/check_data.log",
    localrule: True
    conda:
        ENVIRONMENT
    params:
        weeks=flow.setting("weeks"),
        days=flow.setting("days"),
        history_days=flow.from_study(lambda study: study.history_days),
        uncertain=flow.setting("uncertain"),
        job=flow.job(only_if=lambda study: study.sources.has_metered_data),
    script:
        "../workflow_scripts/options/check_data.py"


rule describe_sites:
    """List and draw the sites that make up each wind plant."""
    input:
        sites=flow.shared(rules.read_wind.output.sites),
        upstream=flow.upstream(),
    output:
        table=main_table("sites"),
        figure=figure("sites"),
        fingerprint=fingerprint("describe_sites"),
    log:
        "logs/{study}/describe_sites.log",
    localrule: True
    conda:
        ENVIRONMENT
    params:
        dpi=flow.setting("figures.dpi"),
        job=flow.job(only_if=lambda study: study.sources.wind.has_sites),
    script:
        "../workflow_scripts/options/describe_sites.py"


rule describe_network:
    """Total congestion by line, and prices and unserved energy by bus, and draw the map."""
    input:
        system=flow.shared(rules.read_system.output.system),
        summary=rules.summarise.output.summary,
        buses=flow.files(
            lambda study: runs_of(rules.dispatch.output.buses, study.cells, study.weeks)
        ),
        lines=flow.files(
            lambda study: runs_of(rules.dispatch.output.lines, study.cells, study.weeks)
        ),
        upstream=flow.upstream(),
    output:
        buses=main_table("buses"),
        lines=main_table("lines"),
        figure=figure("network"),
        fingerprint=fingerprint("describe_network"),
    log:
        "logs/{study}/describe_network.log",
    localrule: True
    conda:
        ENVIRONMENT
    params:
        cells=flow.from_study(lambda study: study.cells),
        dpi=flow.setting("figures.dpi"),
        job=flow.job(only_if=lambda study: study.is_network),
    script:
        "../workflow_scripts/options/describe_network.py"


rule plot_congestion:
    """Draw what scenarios save over a margin, against the hours of congestion."""
    input:
        runs=rules.summarise.output.runs,
        upstream=flow.upstream(),
    output:
        figure=figure("congestion"),
        fingerprint=fingerprint("plot_congestion"),
    log:
        "logs/{study}/plot_congestion.log",
    localrule: True
    conda:
        ENVIRONMENT
    params:
        dpi=flow.setting("figures.dpi"),
        job=flow.job(
            only_if=lambda study: study.is_network
            and "margin" in study.config.baselines
            and draws_dispatch(study)
        ),
    script:
        "../workflow_scripts/options/plot_congestion.py"


rule describe_traces:
    """Write every cell's scenarios and units at the traced times, and draw them."""
    input:
        traces=flow.files(
            lambda study: runs_of(
                rules.trace_cell.output.trace, study.cells, list(study.traced_times)
            )
        ),
        upstream=flow.upstream(),
    output:
        scenarios=table("trace_scenarios"),
        units=table("trace_units"),
        figure=figure("trace"),
        fingerprint=fingerprint("describe_traces"),
    log:
        "logs/{study}/describe_traces.log",
    localrule: True
    conda:
        ENVIRONMENT
    params:
        dpi=flow.setting("figures.dpi"),
        job=flow.job(only_if=lambda study: study.config.trace),
    script:
        "../workflow_scripts/options/describe_traces.py"


rule join_units:
    """Put each unit's output in all cells into one file, and list the units."""
    input:
        system=flow.shared(rules.read_system.output.system),
        parts=flow.files(
            lambda study: runs_of(
                rules.record_units.output.part,
                study.cells,
                [str(week) for week in study.config.unit_output_weeks],
            )
        ),
        upstream=flow.upstream(),
    output:
        output=table("unit_output", "csv.gz"),
        units=table("units"),
        fingerprint=fingerprint("join_units"),
    log:
        "logs/{study}/join_units.log",
    localrule: True
    conda:
        ENVIRONMENT
    params:
        job=flow.job(only_if=lambda study: study.config.unit_output),
    script:
        "../workflow_scripts/options/join_units.py"


rule compare_variants:
    """Put the summaries of the study and its variants in one table, and draw their regret."""
    input:
        base=rules.summarise.output.summary,
        variants=flow.of_variants(rules.summarise.output.summary),
        upstream=flow.upstream(),
    output:
        table=main_table("sweep"),
        figure=figure("sweep"),
        fingerprint=fingerprint("compare_variants"),
    log:
        "logs/{study}/compare_variants.log",
    localrule: True
    conda:
        ENVIRONMENT
    params:
        variants=flow.from_study(lambda study: list(study.variants)),
        swept=flow.from_study(lambda study: [one.swept for one in study.variants.values()]),
        dpi=flow.setting("figures.dpi"),
        job=flow.job(only_if=lambda study: study.variants),
    script:
        "../workflow_scripts/options/compare_variants.py"
