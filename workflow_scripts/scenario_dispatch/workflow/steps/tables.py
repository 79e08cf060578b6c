"""Merging and comparing."""

from scenario_dispatch.strategies.cells import PERFECT, Cell, fit_name, in_path, model_named
from scenario_dispatch.workflow.settings.study import Settings, Study
from scenario_dispatch.workflow.steps.commit import commit, schedules
from scenario_dispatch.workflow.steps.dispatch import (
    audit,
    making_scenarios,
    measure_estimator,
    runs,
    totals,
)
from scenario_dispatch.workflow.steps.fit import fitted, nodes, read_forecast
from scenario_dispatch.workflow.steps.read import data, observations, read_wind, window_settings
from scenario_dispatch.workflow.steps.step import File, Needs, shared_step, step


@step
def merge_runs(study: Study) -> Needs:
    audits = [audit.of(study)] if study.may_use_merit_order or study.aiming_strategies else []
    return Needs({"cells": _names(study)}, {"runs": totals(study), "audit": audits})


@step
def check_result(study: Study) -> Needs:
    own = [name for name, one in study.config.own_strategies.items() if not one.random]
    needs = making_scenarios(study, [], study.weeks, {"declared_fixed": own})
    follows = {
        "perfect": runs(study, [PERFECT], study.weeks),
        "buses": runs(study, [PERFECT], study.weeks, "buses"),
    }
    return Needs(needs.settings, {**needs.follows, **follows, "days": merge_runs.of(study, "days")})


@step
def merge_network(study: Study) -> Needs:
    follows = {kind: runs(study, study.cells, study.weeks, kind) for kind in ("buses", "lines")}
    return Needs({"cells": _names(study)}, follows)


@step
def merge_series(study: Study) -> Needs:
    return Needs(_windows(study), data(study))


@step
def merge_fits(study: Study) -> Needs:
    rules = nodes(study, [cell for cell in study.cells if cell.strategy == "bq"], study.weeks)
    return Needs(follows={"fits": _fits(study, "fixed", "table"), "nodes": rules})


@step
def merge_schedules(study: Study) -> Needs:
    return Needs(
        follows={
            **commit.needs(study, week=study.weeks[0]).follows,
            "schedules": schedules(study, study.weeks),
        }
    )


@step
def list_sites(study: Study) -> Needs:
    return Needs(follows={"sites": read_wind.of(study, "sites")})


@step
def list_inputs(study: Study) -> Needs:
    used = study.data_files + study.model_files(*study.config.error_models)
    return Needs({"unused": study.system.unused(used)}, data(study))


@step
def check_data(study: Study) -> Needs:
    config = study.config
    history_days = config.conditional.history_days * (config.error_models != ["fixed"])
    settings = {
        "weeks": study.weeks,
        "days": config.days,
        "history_days": history_days,
        "uncertain": config.uncertain,
    }
    return Needs(settings, data(study))


@step
def show_reading(study: Study) -> Needs:
    files = [read_forecast.of(study, "forecast", error_model=in_path(n)) for n in study.file_models]
    return Needs({"dpi": study.config.figures.dpi}, {**data(study), "forecasts": files})


@step
def calibrate(study: Study) -> Needs:
    return Needs(
        _windows(study),
        {
            **observations(study),
            "fixed": [fitted(study, fit_name("fixed", week)) for week in study.weeks],
            "fixed_on_history": _fits(study, "conditional", "fixed_on_history"),
            "conditional": _fits(study, "conditional", "model"),
            "parameters": _fits(study, "conditional", "table"),
        },
    )


@shared_step
def score(study: Study, error_model: str) -> Needs:
    cell = Cell(model_named(error_model), "margin", None)
    fits = {week: fit_name(model_named(error_model), week) for week in study.weeks}
    return making_scenarios(study, [cell], study.weeks, {"fits": fits})


@step
def compare_forecasts(study: Study) -> Needs:
    models = study.config.error_models
    scores = [score.of(study, "days", error_model=in_path(model)) for model in models]
    return Needs(follows={"days": merge_runs.of(study, "days"), "scores": scores})


@step
def summarise(study: Study) -> Needs:
    estimators = [
        measure_estimator.of(study, error_model=in_path(model), strategy=strategy)
        for model in study.config.error_models
        for strategy in study.config.strategies
    ]
    return Needs(follows={"days": merge_runs.of(study, "days"), "estimators": estimators})


@step
def merge_sweep(study: Study) -> Needs:
    summaries = [summarise.of(one, "summary") for one in (study, *study.variants.values())]
    return Needs({"names": ["(base)", *study.variants]}, {"summaries": summaries})


def _names(study: Study) -> list[str]:
    return [cell.name for cell in study.cells]


def _windows(study: Study) -> Settings:
    return window_settings(study) | {"weeks": study.weeks}


def _fits(study: Study, error_model: str, output: str) -> list[File]:
    return [fitted(study, fit, output) for fit in study.fits(error_model)]
