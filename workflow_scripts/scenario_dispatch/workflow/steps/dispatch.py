"""Running the cells, and measuring their estimators."""

from collections.abc import Sequence
from dataclasses import replace

from scenario_dispatch.strategies.cells import Cell, fit_name, model_named
from scenario_dispatch.workflow.settings.study import Settings, Study
from scenario_dispatch.workflow.steps.commit import schedules
from scenario_dispatch.workflow.steps.fit import fitted, nodes
from scenario_dispatch.workflow.steps.read import data, read_system, window_settings
from scenario_dispatch.workflow.steps.step import File, Needs, shared_step


@shared_step
def check_model(study: Study) -> Needs:
    return Needs({"costs": study.plain["costs"]}, {"system": read_system.of(study, "system")})


@shared_step
def dispatch(study: Study, week: str, cell: str) -> Needs:
    own = Cell.named(cell)
    replications = study.config.replications if study.is_random(own.strategy) else None
    settings = {"replications": replications, "solver": study.config.solver}
    needs = making_scenarios(study, [own], [week], settings | strategy_settings(study, own))
    check = [check_model.of(study, "check")] if study.may_use_merit_order else []
    return replace(needs, follows={**needs.follows, "check": check})


@shared_step
def audit(study: Study) -> Needs:
    weeks = study.weeks if study.may_use_merit_order else []
    settings = {"aiming": study.aiming_strategies, "week": study.weeks[0]}
    needs = making_scenarios(study, [], weeks or study.weeks[:1], settings)
    samples = runs(study, study.cells_to_run, weeks, "samples")
    return replace(needs, follows={**needs.follows, "samples": samples})


@shared_step
def measure_estimator(study: Study, error_model: str, strategy: str) -> Needs:
    error_model = model_named(error_model)
    cells = [Cell(error_model, strategy, size) for size in study.config.scenarios]
    settings = strategy_settings(study, cells[0]) | {
        "scenarios": study.config.scenarios,
        "fits": {week: fit_name(error_model, week) for week in study.weeks},
    }
    return making_scenarios(study, cells, study.weeks, settings)


def making_scenarios(
    study: Study, cells: Sequence[Cell], weeks: Sequence[str], settings: Settings
) -> Needs:
    """What it takes to make those cells' scenarios in those weeks, with further `settings`."""
    window = window_settings(study) | {
        "minimum_output": study.config.system.minimum_output,
        "costs": study.plain["costs"],
    }
    fits = dict.fromkeys(fit_name(c.error_model, w) for c in cells for w in weeks if c.error_model)
    return Needs(
        window | settings,
        {
            **data(study),
            "models": [fitted(study, fit) for fit in fits],
            "nodes": nodes(study, cells, weeks),
            "schedules": schedules(study, weeks),
        },
        raw=study.own_files(*(cell.strategy for cell in cells)),
        code=sorted({f"strategies/{cell.entry.module}.py" for cell in cells}),
    )


def strategy_settings(study: Study, cell: Cell) -> Settings:
    """A strategy's options are the config's section of the same name, if there is one."""
    name = cell.strategy
    if cell.entry.module != "own":
        options = study.plain.get(name, {})
    else:
        options = {"name": name, **study.plain["own_strategies"].get(name, {})}
    seed = study.config.seed if study.is_random(name) else None
    return {"module": cell.entry.module, "options": options, "seed": seed}


def runs(
    study: Study, cells: Sequence[Cell], weeks: Sequence[str], output: str = "intervals"
) -> list[File]:
    return [dispatch.of(study, output, week=week, cell=c.name) for week in weeks for c in cells]


def totals(study: Study) -> list[File]:
    """Each run's days, and its solvers."""
    return runs(study, study.cells_to_run, study.weeks, "totals")
