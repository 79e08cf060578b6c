"""Fitting the error models, and placing quadrature nodes."""

from collections.abc import Sequence

from scenario_dispatch.cells import Cell, fit_name
from scenario_dispatch.registry import STRATEGIES
from scenario_dispatch.workflow.settings.study import Study
from scenario_dispatch.workflow.steps.read import read_wind
from scenario_dispatch.workflow.steps.step import File, Needs, shared_step


@shared_step
def fit_fixed(study: Study, month: str) -> Needs:
    return Needs({"per_plant": study.is_network}, {"wind": read_wind.of(study, "wind")})


@shared_step
def fit_conditional(study: Study, week: str) -> Needs:
    settings = {"per_plant": study.is_network, "days": study.config.days}
    return Needs(settings | study.plain["conditional"], {"wind": read_wind.of(study, "wind")})


@shared_step
def optimise_nodes(study: Study, strategy: str, fit: str, size: str) -> Needs:
    module = STRATEGIES[strategy].nodes
    options = {"length_scale": study.config.bq.length_scale} if strategy == "bq" else {}
    follows = {"model": fitted(study, fit)}
    return Needs({"module": module, **options}, follows, code=[f"quadrature/{module}.py"])


def fitted(study: Study, fit: str, output: str = "model") -> File:
    kind, _, period = fit.partition("-")
    if kind == "fixed":
        return fit_fixed.of(study, output, month=period)
    return fit_conditional.of(study, output, week=period)


def nodes(study: Study, cells: Sequence[Cell], weeks: Sequence[str]) -> list[File]:
    wanted = dict.fromkeys(
        (cell.strategy, fit_name(cell.error_model, week), str(cell.scenarios))
        for cell in cells
        for week in weeks
        if cell.error_model and cell.entry.nodes
    )
    return [optimise_nodes.of(study, "nodes", strategy=s, fit=f, size=n) for s, f, n in wanted]
