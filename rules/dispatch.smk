def cell_inputs(study, cells, weeks):
    """What it takes to make those cells' scenarios in those weeks."""
    fits = [
        fit_name(cell.error_model, week) for cell in cells for week in weeks if cell.error_model
    ]
    return {
        "system": system_file(study),
        "wind": wind_file(study),
        "models": [model_file(study, fit) for fit in dict.fromkeys(fits)],
        "nodes": node_files(study, cells, weeks),
    }


rule dispatch:
    """Dispatch one window with one cell's scenarios, in all its replications."""
    input:
        unpack(lambda w: cell_inputs(STUDIES[w.study], [Cell.named(w.cell)], [w.week])),
    output:
        intervals="results/{study}/runs/{week}/{cell}/intervals.csv.gz",
        buses="results/{study}/runs/{week}/{cell}/buses.csv",
        lines="results/{study}/runs/{week}/{cell}/lines.csv",
    log:
        "logs/{study}/dispatch/{week}/{cell}.log",
    benchmark:
        "logs/{study}/dispatch/{week}/{cell}.tsv"
    resources:
        mem_mb=growing(lambda s, w: needs.dispatch_mb(s, Cell.named(w.cell))),
        runtime=growing(lambda s, w: needs.dispatch_minutes(s, Cell.named(w.cell))),
    params:
        stamp=stamp(
            "dispatch",
            lambda s, w: s.dispatch_settings(Cell.named(w.cell)),
            code=lambda s, w: strategy_code([Cell.named(w.cell)]),
        ),
    script:
        "../workflow_scripts/dispatch.py"


def measured_cells(study, w):
    return [Cell(w.error_model, w.strategy, size) for size in study.config.scenarios]


def estimator_inputs(w):
    study = STUDIES[w.study]
    return cell_inputs(study, measured_cells(study, w), study.weeks)


def estimator_settings(study, w):
    cell = measured_cells(study, w)[0]
    return (
        study.window_settings()
        | study.strategy_settings(cell)
        | {"scenarios": study.config.scenarios}
        | {"fits": {week: fit_name(w.error_model, week) for week in study.weeks}}
    )


rule measure_estimator:
    """Hold one strategy's estimate of the expected recourse cost to accurate integration."""
    input:
        unpack(estimator_inputs),
    output:
        "resources/{study}/estimators/{error_model}-{strategy}.csv",
    log:
        "logs/{study}/measure_estimator/{error_model}-{strategy}.log",
    wildcard_constraints:
        error_model="fixed|conditional",
    resources:
        mem_mb=growing(lambda s, w: 1000 + 3 * s.config.days * min(len(s.weeks), 48)),
        runtime=growing(lambda s, w: 5 + len(s.config.scenarios)),
    params:
        stamp=stamp(
            "measure_estimator",
            estimator_settings,
            code=lambda s, w: strategy_code(measured_cells(s, w)),
        ),
    script:
        "../workflow_scripts/measure_estimator.py"
