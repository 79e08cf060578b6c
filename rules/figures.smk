rule plot_inputs:
    """Draw the load and wind, the fit, and each strategy's scenarios."""
    input:
        flow.inputs("plot_inputs"),
    output:
        load_and_wind=figure("load_and_wind"),
        fit_qq=figure("fit_qq"),
        scenario_samples=figure("scenario_samples"),
        fingerprint=fingerprint_of("plot_inputs"),
    log:
        "logs/{study}/plot_inputs.log",
    localrule: True
    conda:
        ENVIRONMENT
    params:
        job=flow.given("plot_inputs"),
    script:
        "../workflow_scripts/plot_inputs.py"


rule plot_runs:
    """Draw each cell's costs through one window, and the worst ramp of all windows."""
    input:
        flow.inputs("plot_runs"),
    output:
        cost_series=figure("cost_series"),
        worst_ramp=figure("worst_ramp"),
        fingerprint=fingerprint_of("plot_runs"),
    log:
        "logs/{study}/plot_runs.log",
    localrule: True
    conda:
        ENVIRONMENT
    params:
        job=flow.given("plot_runs"),
    script:
        "../workflow_scripts/plot_runs.py"


rule plot_findings:
    """Draw regret, reliability and the estimators' error."""
    input:
        flow.inputs("plot_findings"),
    output:
        regret=figure("regret"),
        reliability=figure("reliability"),
        estimators=figure("estimators"),
        fingerprint=fingerprint_of("plot_findings"),
    log:
        "logs/{study}/plot_findings.log",
    priority: 1
    localrule: True
    conda:
        ENVIRONMENT
    params:
        job=flow.given("plot_findings"),
    script:
        "../workflow_scripts/plot_findings.py"


rule plot_calibration:
    input:
        flow.inputs("plot_calibration"),
    output:
        figure=figure("calibration"),
        fingerprint=fingerprint_of("plot_calibration"),
    log:
        "logs/{study}/plot_calibration.log",
    localrule: True
    conda:
        ENVIRONMENT
    params:
        job=flow.given("plot_calibration"),
    script:
        "../workflow_scripts/plot_calibration.py"


rule plot_skill:
    """Draw each forecast's skill against its regret."""
    input:
        flow.inputs("plot_skill"),
    output:
        figure=figure("skill"),
        fingerprint=fingerprint_of("plot_skill"),
    log:
        "logs/{study}/plot_skill.log",
    localrule: True
    conda:
        ENVIRONMENT
    params:
        job=flow.given("plot_skill"),
    script:
        "../workflow_scripts/plot_skill.py"


rule plot_sweep:
    input:
        flow.inputs("plot_sweep"),
    output:
        figure=figure("sweep"),
        fingerprint=fingerprint_of("plot_sweep"),
    log:
        "logs/{study}/plot_sweep.log",
    localrule: True
    conda:
        ENVIRONMENT
    params:
        job=flow.given("plot_sweep"),
    script:
        "../workflow_scripts/plot_sweep.py"


rule plot_sites:
    input:
        flow.inputs("plot_sites"),
    output:
        figure=figure("sites"),
        fingerprint=fingerprint_of("plot_sites"),
    log:
        "logs/{study}/plot_sites.log",
    localrule: True
    conda:
        ENVIRONMENT
    params:
        job=flow.given("plot_sites"),
    script:
        "../workflow_scripts/plot_sites.py"


rule plot_network:
    input:
        flow.inputs("plot_network"),
    output:
        figure=figure("network"),
        fingerprint=fingerprint_of("plot_network"),
    log:
        "logs/{study}/plot_network.log",
    localrule: True
    conda:
        ENVIRONMENT
    params:
        job=flow.given("plot_network"),
    script:
        "../workflow_scripts/plot_network.py"


rule plot_schedule:
    input:
        flow.inputs("plot_schedule"),
    output:
        figure=figure("generation"),
        fingerprint=fingerprint_of("plot_schedule"),
    log:
        "logs/{study}/plot_schedule.log",
    localrule: True
    conda:
        ENVIRONMENT
    params:
        job=flow.given("plot_schedule"),
    script:
        "../workflow_scripts/plot_schedule.py"


rule plot_congestion:
    """Draw what scenarios save over a margin, against the hours of congestion."""
    input:
        flow.inputs("plot_congestion"),
    output:
        figure=figure("congestion"),
        fingerprint=fingerprint_of("plot_congestion"),
    log:
        "logs/{study}/plot_congestion.log",
    localrule: True
    conda:
        ENVIRONMENT
    params:
        job=flow.given("plot_congestion"),
    script:
        "../workflow_scripts/plot_congestion.py"
