"""Fitting the error models, and placing quadrature nodes."""

from collections.abc import Sequence

from scenario_dispatch.strategies.cells import Cell, fit_name, model_named
from scenario_dispatch.strategies.registry import STRATEGIES
from scenario_dispatch.workflow.settings.study import Study
from scenario_dispatch.workflow.steps.read import data, observations, window_settings
from scenario_dispatch.workflow.steps.step import File, Needs, shared_step


@shared_step
def fit_fixed(study: Study, month: str) -> Needs:
    settings = {"per_plant": study.is_network, "lead": study.config.lead_intervals}
    return Needs(settings | {"uncertain": study.config.uncertain}, observations(study))


@shared_step
def fit_conditional(study: Study, week: str) -> Needs:
    fixed = fit_fixed.needs(study, month=week[:7])
    settings = {**fixed.settings, "days": study.config.days, **study.plain["conditional"]}
    return Needs(settings, fixed.follows)


@shared_step
def read_forecast(study: Study, error_model: str) -> Needs:
    """It takes the clock and the rescaling of what it forecasts, unless it has its own."""
    name, config = model_named(error_model), study.config
    own = study.plain["own_error_models"].get(name, {"of": "wind"})
    of, source = own["of"], {"wind": study.wind, "solar": study.solar}.get(own["of"])
    truth = study.source_settings(of) if source else {}
    settings = {key: value for key, value in own.items() if key not in ("file", "options")}
    settings |= {
        "capacity_mw": own.get("capacity_mw") or truth.get("capacity_mw"),
        "has_own_capacity": bool(own.get("capacity_mw")),
        "utc_offset": config.system.utc_offset,
        "scale": study.plain[of]["scale"],
        "year": truth.get("year") if source and source.follows_load else None,
        "inherited": study.inherited(of, "timestamps"),
    }
    return Needs(settings, data(study), study.model_files(name))


@shared_step
def forecast(study: Study, error_model: str, week: str) -> Needs:
    """Every model but the two t's, for one window."""
    name, follows = model_named(error_model), data(study)
    own, raw, options = study.config.own_error_models.get(name), [], study.plain["conditional"]
    module, key = ("empirical", name) if own is None else ("from_file", f"own_error_models.{name}")
    if own and own.file:
        module, raw = "own", study.model_files(name)
        options = own.model_dump(mode="json", include={"file", "options"})
    elif own:
        follows["forecast"] = read_forecast.of(study, "forecast", error_model=error_model)
    settings = window_settings(study) | {"module": module, "key": key, "options": options}
    return Needs(settings, follows, raw, [f"error_models/{module}.py"])


@shared_step
def optimise_nodes(study: Study, strategy: str, fit: str, size: str) -> Needs:
    module = STRATEGIES[strategy].nodes
    options = {"length_scale": study.config.bq.length_scale} if strategy == "bq" else {}
    follows = {"model": fitted(study, fit)}
    return Needs(
        {"module": module, **options}, follows, code=[f"strategies/quadrature/{module}.py"]
    )


def fitted(study: Study, fit: str, output: str = "model") -> File:
    kind, _, period = fit.partition("-")
    if kind == "fixed":
        return fit_fixed.of(study, output, month=period)
    if kind == "conditional":
        return fit_conditional.of(study, output, week=period)
    return forecast.of(study, output, error_model=kind, week=period)


def nodes(study: Study, cells: Sequence[Cell], weeks: Sequence[str]) -> list[File]:
    wanted = dict.fromkeys(
        (cell.strategy, fit_name(cell.error_model, week), str(cell.scenarios))
        for cell in cells
        for week in weeks
        if cell.error_model and cell.entry.nodes
    )
    return [optimise_nodes.of(study, "nodes", strategy=s, fit=f, size=n) for s, f, n in wanted]
