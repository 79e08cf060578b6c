rule merge_runs:
    """Total each run, by day and as a whole."""
    input:
        flow.inputs("merge_runs"),
    output:
        runs=main_table("runs"),
        days=table("days"),
        fingerprint=fingerprint_of("merge_runs"),
    log:
        "logs/{study}/merge_runs.log",
    priority: 1
    conda:
        ENVIRONMENT
    resources:
        mem_mb=flow.growing(needs.merge_mb),
        runtime=flow.runtime(needs.merge_seconds),
    params:
        job=flow.given("merge_runs"),
    script:
        "../workflow_scripts/merge_runs.py"


rule merge_network:
    """Total congestion by line, and prices and unserved energy by bus."""
    input:
        flow.inputs("merge_network"),
    output:
        buses=main_table("buses"),
        lines=main_table("lines"),
        fingerprint=fingerprint_of("merge_network"),
    log:
        "logs/{study}/merge_network.log",
    localrule: True
    conda:
        ENVIRONMENT
    params:
        job=flow.given("merge_network"),
    script:
        "../workflow_scripts/merge_network.py"


rule merge_series:
    """Write the load, wind and forecast of every simulated interval."""
    input:
        flow.inputs("merge_series"),
    output:
        series=table("series"),
        fingerprint=fingerprint_of("merge_series"),
    log:
        "logs/{study}/merge_series.log",
    localrule: True
    conda:
        ENVIRONMENT
    params:
        job=flow.given("merge_series"),
    script:
        "../workflow_scripts/merge_series.py"


rule merge_fits:
    """Gather the monthly fits, and the quadrature nodes with their raw weights and variance."""
    input:
        flow.inputs("merge_fits"),
    output:
        fit=main_table("fit"),
        nodes=table("bq_nodes"),
        fingerprint=fingerprint_of("merge_fits"),
    log:
        "logs/{study}/merge_fits.log",
    localrule: True
    conda:
        ENVIRONMENT
    params:
        job=flow.given("merge_fits"),
    script:
        "../workflow_scripts/merge_fits.py"


rule list_sites:
    """List the sites that make up each wind plant."""
    input:
        flow.inputs("list_sites"),
    output:
        main_table("sites"),
        fingerprint=fingerprint_of("list_sites"),
    log:
        "logs/{study}/list_sites.log",
    localrule: True
    conda:
        ENVIRONMENT
    params:
        job=flow.given("list_sites"),
    script:
        "../workflow_scripts/list_sites.py"


rule calibrate:
    """Score the conditional model on the windows, beside the fixed one."""
    input:
        flow.inputs("calibrate"),
    output:
        scores=main_table("calibration"),
        histogram=table("pit"),
        parameters=table("conditional_fit"),
        fingerprint=fingerprint_of("calibrate"),
    log:
        "logs/{study}/calibrate.log",
    localrule: True
    conda:
        ENVIRONMENT
    params:
        job=flow.given("calibrate"),
    script:
        "../workflow_scripts/calibrate.py"


rule score:
    """Score one error model's forecasts."""
    input:
        flow.inputs("score"),
    output:
        days="resources/{study}/scores/{error_model}.csv",
        fingerprint=fingerprint_of("score/{error_model}"),
    log:
        "logs/{study}/score/{error_model}.log",
    conda:
        ENVIRONMENT
    resources:
        mem_mb=flow.growing(needs.estimator_mb),
        runtime=flow.growing(lambda s, w: 5 + len(s.weeks) * s.config.days / 60),
    params:
        job=flow.given("score"),
    script:
        "../workflow_scripts/score.py"


rule compare_forecasts:
    """Put each error model's skill beside its regret."""
    input:
        flow.inputs("compare_forecasts"),
    output:
        skill=main_table("skill"),
        days=table("skill_days"),
        fingerprint=fingerprint_of("compare_forecasts"),
    log:
        "logs/{study}/compare_forecasts.log",
    localrule: True
    conda:
        ENVIRONMENT
    params:
        job=flow.given("compare_forecasts"),
    script:
        "../workflow_scripts/compare_forecasts.py"


rule summarise:
    """Compare the cells, with intervals, and judge the paper's claims."""
    input:
        flow.inputs("summarise"),
    output:
        summary=main_table("summary"),
        claims=main_table("claims"),
        comparisons=table("comparisons"),
        estimators=table("estimators"),
        gains=table("gains"),
        regret=[table("regret", kind) for kind in ("csv", "md", "tex")],
        costs=[
            table(f"{part}_cost", kind)
            for part in ("total", "first_stage", "second_stage")
            for kind in ("csv", "md", "tex")
        ],
        fingerprint=fingerprint_of("summarise"),
    log:
        "logs/{study}/summarise.log",
    priority: 1
    localrule: True
    conda:
        ENVIRONMENT
    params:
        job=flow.given("summarise"),
    script:
        "../workflow_scripts/summarise.py"


rule merge_sweep:
    """Put the summaries of the study and its variants in one table."""
    input:
        flow.inputs("merge_sweep"),
    output:
        main_table("sweep"),
        fingerprint=fingerprint_of("merge_sweep"),
    log:
        "logs/{study}/merge_sweep.log",
    localrule: True
    conda:
        ENVIRONMENT
    params:
        job=flow.given("merge_sweep"),
    script:
        "../workflow_scripts/merge_sweep.py"


rule check_data:
    """List the gaps, clipped values, frozen runs and spikes in the metered data that are used."""
    input:
        flow.inputs("check_data"),
    output:
        main_table("data_quality"),
        fingerprint=fingerprint_of("check_data"),
    log:
        "logs/{study}/check_data.log",
    localrule: True
    conda:
        ENVIRONMENT
    params:
        job=flow.given("check_data"),
    script:
        "../workflow_scripts/check_data.py"


rule list_inputs:
    """Count the units by kind, with those that were left out, and size the wind and the load."""
    input:
        flow.inputs("list_inputs"),
    output:
        main_table("inputs"),
        fingerprint=fingerprint_of("list_inputs"),
    log:
        "logs/{study}/list_inputs.log",
    localrule: True
    conda:
        ENVIRONMENT
    params:
        job=flow.given("list_inputs"),
    script:
        "../workflow_scripts/list_inputs.py"


rule merge_schedules:
    """Write each unit's scheduled hours, and each day's cost and gap."""
    input:
        flow.inputs("merge_schedules"),
    output:
        hours=table("schedule"),
        days=main_table("commitment"),
        fingerprint=fingerprint_of("merge_schedules"),
    log:
        "logs/{study}/merge_schedules.log",
    localrule: True
    conda:
        ENVIRONMENT
    params:
        job=flow.given("merge_schedules"),
    script:
        "../workflow_scripts/merge_schedules.py"


rule show_reading:
    """Say how each metered series was read, and draw its mean day."""
    input:
        flow.inputs("show_reading"),
    output:
        table=main_table("reading"),
        figure=figure("mean_day"),
        fingerprint=fingerprint_of("show_reading"),
    log:
        "logs/{study}/show_reading.log",
    localrule: True
    conda:
        ENVIRONMENT
    params:
        job=flow.given("show_reading"),
    script:
        "../workflow_scripts/show_reading.py"


rule check_result:
    """List the reasons to distrust the ranking, with the warnings of the jobs before."""
    input:
        flow.inputs("check_result"),
    output:
        table("warnings"),
        fingerprint=fingerprint_of("check_result"),
    log:
        "logs/{study}/check_result.log",
    localrule: True
    conda:
        ENVIRONMENT
    params:
        job=flow.given("check_result"),
    script:
        "../workflow_scripts/check_result.py"
