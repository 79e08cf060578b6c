"""Drawing."""

from dataclasses import replace

from scenario_dispatch.strategies.cells import Cell, fit_name
from scenario_dispatch.workflow.settings.study import Study
from scenario_dispatch.workflow.steps import tables
from scenario_dispatch.workflow.steps.commit import commit
from scenario_dispatch.workflow.steps.dispatch import making_scenarios, runs, strategy_settings
from scenario_dispatch.workflow.steps.fit import fitted
from scenario_dispatch.workflow.steps.read import read_system
from scenario_dispatch.workflow.steps.step import File, Needs, step


@step
def plot_inputs(study: Study) -> Needs:
    """It shows each strategy with the first error model, at the N nearest to 20."""
    config, week = study.config, study.shown_week
    size = min(config.scenarios, key=lambda size: abs(size - 20))
    cells = [Cell(config.error_models[0], name, size) for name in config.strategies]
    settings = {
        "dpi": config.figures.dpi,
        "week": week,
        "cells": [(cell.name, strategy_settings(study, cell)) for cell in cells],
        "importance": strategy_settings(study, Cell(None, "is", None))["options"],
    }
    needs = making_scenarios(study, cells, [week], settings)
    fixed = fitted(study, fit_name("fixed", week))
    return replace(needs, follows={**needs.follows, "fixed": fixed})


@step
def plot_runs(study: Study) -> Needs:
    cells = study.strategy_cells
    smallest = [cell for cell in cells if cell.scenarios == study.config.scenarios[0]]
    return _drawn(
        study,
        series=tables.merge_series.of(study, "series"),
        shown=runs(study, cells, [study.shown_week]),
        ramp=runs(study, smallest, study.weeks),
    )


@step
def plot_findings(study: Study) -> Needs:
    return _drawn(study, **{n: tables.summarise.of(study, n) for n in ("summary", "estimators")})


@step
def plot_calibration(study: Study) -> Needs:
    return _drawn(study, histogram=tables.calibrate.of(study, "histogram"))


@step
def plot_skill(study: Study) -> Needs:
    return _drawn(study, skill=tables.compare_forecasts.of(study, "skill"))


@step
def plot_congestion(study: Study) -> Needs:
    return _drawn(study, runs=tables.merge_runs.of(study, "runs"))


@step
def plot_sweep(study: Study) -> Needs:
    return _drawn(study, sweep=tables.merge_sweep.of(study))


@step
def plot_schedule(study: Study) -> Needs:
    needs = _drawn(study, schedule=commit.of(study, "schedule", week=study.shown_week))
    return replace(needs, settings={**needs.settings, "with_solar": study.has_solar})


@step
def plot_sites(study: Study) -> Needs:
    return _drawn(study, sites=tables.list_sites.of(study))


@step
def plot_network(study: Study) -> Needs:
    return _drawn(
        study,
        system=read_system.of(study, "system"),
        summary=tables.summarise.of(study, "summary"),
        buses=tables.merge_network.of(study, "buses"),
        lines=tables.merge_network.of(study, "lines"),
    )


def _drawn(study: Study, **follows: File | list[File]) -> Needs:
    return Needs({"dpi": study.config.figures.dpi}, follows)
