COST_TABLES = ["total_cost", "first_stage_cost", "second_stage_cost"]


def listed(study, w):
    return {"cells": [cell.name for cell in study.cells], "minutes": study.config.interval_minutes}


def windows(study, w):
    return {"weeks": study.weeks, "days": study.config.days}


def fit_files(study, error_model, kind):
    return [model_file(study, fit, kind) for fit in study.fits(error_model)]


def merge_mb(study, w):
    return 600 + study.config.days * (study.config.replications + len(study.weeks)) / 5


def merge_minutes(study, w):
    return 5 + len(study.weeks) * len(study.cells) * study.config.replications / 1000


rule merge_runs:
    """Total each run, by day and as a whole."""
    input:
        of(lambda s: run_files(s, s.cells_to_run, s.weeks)),
    output:
        runs=report(table("runs"), category="Tables"),
        days=table("days"),
    log:
        "logs/{study}/merge_runs.log",
    resources:
        mem_mb=growing(merge_mb),
        runtime=growing(merge_minutes),
    params:
        stamp=stamp("merge_runs", listed),
    script:
        "../workflow_scripts/merge_runs.py"


rule merge_network:
    """Total congestion by line, and prices and unserved energy by bus."""
    input:
        buses=of(lambda s: run_files(s, s.cells, s.weeks, "buses")),
        lines=of(lambda s: run_files(s, s.cells, s.weeks, "lines")),
    output:
        buses=report(table("buses"), category="Tables"),
        lines=report(table("lines"), category="Tables"),
    log:
        "logs/{study}/merge_network.log",
    localrule: True
    params:
        stamp=stamp("merge_network", listed),
    script:
        "../workflow_scripts/merge_network.py"


rule merge_series:
    """Write the load, wind and forecast of every simulated interval."""
    input:
        system=of(system_file),
        wind=of(wind_file),
    output:
        table("series"),
    log:
        "logs/{study}/merge_series.log",
    localrule: True
    params:
        stamp=stamp("merge_series", windows),
    script:
        "../workflow_scripts/merge_series.py"


rule merge_fits:
    """Gather the monthly fits, and the quadrature nodes with their raw weights and variance."""
    input:
        fits=of(lambda s: fit_files(s, "fixed", "table")),
        nodes=of(lambda s: node_files(s, s.cells, s.weeks)),
    output:
        fit=report(table("fit"), category="Tables"),
        nodes=table("bq_nodes"),
    log:
        "logs/{study}/merge_fits.log",
    localrule: True
    params:
        stamp=stamp("merge_fits"),
    script:
        "../workflow_scripts/merge_fits.py"


rule calibrate:
    """Score the conditional model on the windows, beside the fixed one."""
    input:
        wind=of(wind_file),
        fixed=of(lambda s: [model_file(s, fit_name("fixed", week)) for week in s.weeks]),
        fixed_on_history=of(lambda s: fit_files(s, "conditional", "fixed_on_history")),
        conditional=of(lambda s: fit_files(s, "conditional", "model")),
        parameters=of(lambda s: fit_files(s, "conditional", "table")),
    output:
        scores=report(table("calibration"), category="Tables"),
        histogram=table("pit"),
        parameters=table("conditional_fit"),
    log:
        "logs/{study}/calibrate.log",
    localrule: True
    params:
        stamp=stamp("calibrate", windows),
    script:
        "../workflow_scripts/calibrate.py"


rule summarise:
    """Compare the cells, with intervals, and judge the paper's claims."""
    input:
        days=rules.merge_runs.output.days,
        estimators=of(
            lambda s: expand(
                rules.measure_estimator.output,
                study=s.name,
                error_model=s.config.error_models,
                strategy=s.config.strategies,
            )
        ),
    output:
        summary=report(table("summary"), category="Tables"),
        claims=report(table("claims"), category="Tables"),
        comparisons=table("comparisons"),
        estimators=table("estimators"),
        gains=table("gains"),
        costs=[table(name, kind) for name in COST_TABLES for kind in ("csv", "md", "tex")],
    log:
        "logs/{study}/summarise.log",
    localrule: True
    params:
        stamp=stamp("summarise"),
    script:
        "../workflow_scripts/summarise.py"


rule merge_sweep:
    """Put the summaries of the study and its variants in one table."""
    input:
        expand(rules.summarise.output.summary, study=list(STUDIES)),
    output:
        report(table("sweep"), category="Tables"),
    log:
        "logs/{study}/merge_sweep.log",
    localrule: True
    params:
        stamp=stamp("merge_sweep", lambda s, w: {"names": ["(base)", *s.config.variants]}),
    script:
        "../workflow_scripts/merge_sweep.py"
