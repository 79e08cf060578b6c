rule plot_inputs:
    """Draw the load and wind, the fit, and each strategy's scenarios."""
    input:
        flow.inputs("plot_inputs"),
    output:
        load_and_wind=figure("load_and_wind"),
        fit_qq=figure("fit_qq"),
        scenario_samples=figure("scenario_samples"),
    log:
        "logs/{study}/plot_inputs.log",
    localrule: True
    params:
        stamp=flow.stamp("plot_inputs"),
    script:
        "../workflow_scripts/plot_inputs.py"


rule plot_runs:
    """Draw each cell's costs through one window, and the worst ramp of all windows."""
    input:
        flow.inputs("plot_runs"),
    output:
        cost_series=figure("cost_series"),
        worst_ramp=figure("worst_ramp"),
    log:
        "logs/{study}/plot_runs.log",
    localrule: True
    params:
        stamp=flow.stamp("plot_runs"),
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
    log:
        "logs/{study}/plot_findings.log",
    localrule: True
    params:
        stamp=flow.stamp("plot_findings"),
    script:
        "../workflow_scripts/plot_findings.py"


rule plot_calibration:
    input:
        flow.inputs("plot_calibration"),
    output:
        figure("calibration"),
    log:
        "logs/{study}/plot_calibration.log",
    localrule: True
    params:
        stamp=flow.stamp("plot_calibration"),
    script:
        "../workflow_scripts/plot_calibration.py"


rule plot_sweep:
    input:
        flow.inputs("plot_sweep"),
    output:
        figure("sweep"),
    log:
        "logs/{study}/plot_sweep.log",
    localrule: True
    params:
        stamp=flow.stamp("plot_sweep"),
    script:
        "../workflow_scripts/plot_sweep.py"


rule plot_sites:
    input:
        flow.inputs("plot_sites"),
    output:
        figure("sites"),
    log:
        "logs/{study}/plot_sites.log",
    localrule: True
    params:
        stamp=flow.stamp("plot_sites"),
    script:
        "../workflow_scripts/plot_sites.py"


rule plot_network:
    input:
        flow.inputs("plot_network"),
    output:
        figure("network"),
    log:
        "logs/{study}/plot_network.log",
    localrule: True
    params:
        stamp=flow.stamp("plot_network"),
    script:
        "../workflow_scripts/plot_network.py"


rule plot_schedule:
    input:
        flow.inputs("plot_schedule"),
    output:
        figure("generation"),
    log:
        "logs/{study}/plot_schedule.log",
    localrule: True
    params:
        stamp=flow.stamp("plot_schedule"),
    script:
        "../workflow_scripts/plot_schedule.py"
