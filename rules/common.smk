# What the rules share. docs/architecture.md explains how a rule is written.
# Rules that others wait for have a higher priority, so that the rest fill the cores left idle.

from scenario_dispatch.strategies.cells import PERFECT, Cell, fit_name, in_path, model_named
from scenario_dispatch.workflow import code_files
from scenario_dispatch.workflow.cluster import resources as needs
from scenario_dispatch.workflow.paths import figure, fingerprint, main_table, table
from scenario_dispatch.workflow.origin import origin_of
from scenario_dispatch.workflow.settings.study import Study
from scenario_dispatch.workflow.settings.terms import terms_of

ENVIRONMENT = str(HOME / "envs/environment.yaml")


def system_and_profiles():
    """The inputs from which a job makes its windows."""
    return {
        "system": flow.shared(rules.read_system.output.system),
        "wind": flow.shared(rules.read_wind.output.wind),
        "solar": flow.shared(rules.read_solar.output.solar),
    }


def uncertain_series():
    """The inputs of a fit. Wind alone needs no system, so a new load does not change its fit."""

    def unless_wind_alone(output):
        return flow.files(lambda study: [] if study.config.uncertain == ["wind"] else output)

    return {
        "system": unless_wind_alone(flow.shared(rules.read_system.output.system)),
        "wind": flow.shared(rules.read_wind.output.wind),
        "solar": unless_wind_alone(flow.shared(rules.read_solar.output.solar)),
    }


def fitted(fit):
    """The error model of that name, such as `fixed-2020-07` or `conditional-2020-07-08`."""
    error_model, _, period = fit.partition("-")
    if error_model == "fixed":
        return flow.shared(rules.fit_fixed.output.model, month=period)
    if error_model == "conditional":
        return flow.shared(rules.fit_conditional.output.model, week=period)
    return flow.shared(rules.forecast.output.model, error_model=error_model, week=period)


def models_of(cells, weeks):
    """The error models that those cells use in those weeks."""
    models = [cell.error_model for cell in cells if cell.error_model]
    return [fitted(fit_name(model, week)) for model in models for week in weeks]


def nodes_of(cells, weeks):
    """The cached nodes that those cells use in those weeks."""
    return [
        flow.shared(
            rules.optimise_nodes.output.nodes,
            strategy=cell.strategy,
            fit=fit_name(cell.error_model, week),
            size=cell.scenarios,
        )
        for cell in cells
        for week in weeks
        if cell.entry.nodes
    ]


def runs_of(output, cells, weeks):
    """That output of `dispatch`, for each of those weeks and cells."""
    return flow.shared(output, week=weeks, cell=[cell.name for cell in cells])


def each_week(study):
    return study.weeks
