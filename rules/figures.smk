def figure(name):
    stem = f"results/{{study}}/figures/{name}"
    return [report(f"{stem}.png", category="Figures"), f"{stem}.pdf"]


def drawn(more=lambda study: {}):
    return lambda study, w: {"dpi": study.config.figures.dpi} | more(study)


def sampled_cells(study):
    """Each strategy with the first error model, at the N nearest to 20."""
    size = min(study.config.scenarios, key=lambda size: abs(size - 20))
    return [Cell(study.config.error_models[0], name, size) for name in study.config.strategies]


def sample_settings(study):
    cells = sampled_cells(study)
    return study.window_settings() | {
        "week": study.shown_week,
        "fit": fit_name(cells[0].error_model, study.shown_week),
        "cells": {cell.name: study.strategy_settings(cell) for cell in cells},
        "order": [cell.name for cell in cells],
        "importance": study.strategy_settings(Cell(None, "is", None))["options"],
    }


def ramp_runs(study):
    cells = [cell for cell in study.strategy_cells if cell.scenarios == study.config.scenarios[0]]
    return run_files(study, cells, study.weeks)


rule plot_inputs:
    """Draw the load and wind, the fit, and each strategy's scenarios."""
    input:
        unpack(of(lambda s: cell_inputs(s, sampled_cells(s), [s.shown_week]))),
        fixed=of(lambda s: model_file(s, fit_name("fixed", s.shown_week))),
    output:
        load_and_wind=figure("load_and_wind"),
        fit_qq=figure("fit_qq"),
        scenario_samples=figure("scenario_samples"),
    log:
        "logs/{study}/plot_inputs.log",
    localrule: True
    params:
        stamp=stamp(
            "plot_inputs",
            drawn(sample_settings),
            code=lambda s, w: strategy_code(sampled_cells(s)),
        ),
    script:
        "../workflow_scripts/plot_inputs.py"


rule plot_runs:
    """Draw each cell's costs through one window, and the worst ramp of all windows."""
    input:
        series=rules.merge_series.output[0],
        shown=of(lambda s: run_files(s, s.strategy_cells, [s.shown_week])),
        ramp=of(ramp_runs),
    output:
        cost_series=figure("cost_series"),
        worst_ramp=figure("worst_ramp"),
    log:
        "logs/{study}/plot_runs.log",
    localrule: True
    params:
        stamp=stamp("plot_runs", drawn()),
    script:
        "../workflow_scripts/plot_runs.py"


rule plot_findings:
    """Draw regret, reliability and the estimators' error."""
    input:
        summary=rules.summarise.output.summary,
        estimators=rules.summarise.output.estimators,
    output:
        regret=figure("regret"),
        reliability=figure("reliability"),
        estimators=figure("estimators"),
    log:
        "logs/{study}/plot_findings.log",
    localrule: True
    params:
        stamp=stamp("plot_findings", drawn()),
    script:
        "../workflow_scripts/plot_findings.py"


rule plot_calibration:
    input:
        rules.calibrate.output.histogram,
    output:
        figure("calibration"),
    log:
        "logs/{study}/plot_calibration.log",
    localrule: True
    params:
        stamp=stamp("plot_calibration", drawn()),
    script:
        "../workflow_scripts/plot_calibration.py"


rule plot_sweep:
    input:
        rules.merge_sweep.output[0],
    output:
        figure("sweep"),
    log:
        "logs/{study}/plot_sweep.log",
    localrule: True
    params:
        stamp=stamp("plot_sweep", drawn()),
    script:
        "../workflow_scripts/plot_sweep.py"


rule plot_sites:
    input:
        of(lambda s: chosen_sites(s, "table")),
    output:
        figure("sites"),
    log:
        "logs/{study}/plot_sites.log",
    localrule: True
    params:
        stamp=stamp("plot_sites", drawn()),
    script:
        "../workflow_scripts/plot_sites.py"


rule plot_network:
    input:
        system=of(system_file),
        summary=rules.summarise.output.summary,
        buses=rules.merge_network.output.buses,
        lines=rules.merge_network.output.lines,
    output:
        figure("network"),
    log:
        "logs/{study}/plot_network.log",
    localrule: True
    params:
        stamp=stamp("plot_network", drawn()),
    script:
        "../workflow_scripts/plot_network.py"
