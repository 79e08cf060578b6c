# What the rules share. docs/architecture.md explains how a rule is written.
# Rules that others wait for have a higher priority, so that the rest fill the cores left idle.

from dataclasses import replace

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


def scored_model(study, error_model, week):
    """The error model of the decision that the study prices."""
    if study.prices_commitment:
        output = rules.forecast_ahead.output.model
        return flow.shared(output, error_model=in_path(error_model), week=week)
    return fitted(fit_name(error_model, week))


def read_forecasts(study):
    """What was read from files for the error models that the study prices."""
    output = rules.read_forecast.output.forecast
    if study.prices_commitment:
        output = rules.read_forecast_ahead.output.next_day
    return flow.shared(output, error_model=[in_path(name) for name in study.config.error_models])


def dispatched_with(study, cell):
    """As a list, the cell whose scenarios are dispatched. On its own schedule, a cell has none."""
    return [] if study.prices_commitment else [Cell.named(cell)]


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


def cell_inputs():
    """What a cell is run from."""
    return {
        **system_and_profiles(),
        "schedules": flow.files(lambda study: schedule_of(study)),
        "own_schedules": if_priced(flow.shared(rules.commit.output.schedules)),
        "conduct": if_priced(flow.shared(rules.commit.output.conduct)),
        "flexibility": flow.shared(rules.read_balancing.output.flexibility),
        "models": flow.files(
            lambda study, cell, week: models_of(dispatched_with(study, cell), [week])
        ),
        "nodes": flow.files(
            lambda study, cell, week: nodes_of(dispatched_with(study, cell), [week])
        ),
        "check": flow.shared(rules.check_model.output.check),
        "own_files": flow.files(
            lambda study, cell: study.own_files(
                one.strategy for one in dispatched_with(study, cell)
            )
        ),
        "code": flow.files(
            lambda study, cell: code_files.of_strategies(dispatched_with(study, cell) or [PERFECT])
        ),
    }


def cell_params():
    return {
        "window": flow.from_study(lambda study: study.window),
        "costs": flow.from_study(lambda study: study.costs),
        "strategy": flow.from_study(lambda study, cell: study.strategy_settings(Cell.named(cell))),
        "replications": flow.from_study(lambda study, cell: study.replications(Cell.named(cell))),
        "solver": flow.setting("solver"),
    }


def commitment_inputs():
    """What every schedule is made from, apart from its forecast."""
    flexibility = flow.shared(rules.read_balancing.output.flexibility)
    return {
        **system_and_profiles(),
        "fleet": flow.shared(rules.read_fleet.output.fleet),
        "flexibility": flow.files(
            lambda study: flexibility if study.sources.balancing_settings.has_batteries else []
        ),
    }


def commitment_params():
    return {
        "window": flow.from_study(lambda study: study.schedule_window),
        "costs": flow.from_study(lambda study: study.costs.without_reserve()),
        "settings": flow.from_study(lambda study: study.commitment.settings),
    }


def forecast_ahead_of(cell):
    if cell.error_model is None:
        return []
    return flow.shared(rules.forecast_ahead.output.forecast, error_model=in_path(cell.error_model))


def schedule_of(study, **week):
    """The schedule that all cells follow, if any. Without `week`, it is that of the job's own."""
    if cell := study.commitment.shared_cell:
        return flow.shared(rules.commit.output.schedules, cell=cell.name, **week)
    return flow.shared(rules.commit_on_own_series.output.schedules, **week)


def shared_schedules(weeks):
    """Likewise as an input, for the weeks that a function of the study gives."""
    return flow.files(lambda study: schedule_of(study, week=weeks))


def if_priced(files):
    """As an input, those files with `decision: commitment`, and else none."""
    return flow.files(lambda study: files if study.prices_commitment else [])


def draws_dispatch(study):
    """Whether the study has the figures of the paper's decision."""
    return not (study.is_variant or study.prices_commitment)


def each_week(study):
    return study.weeks
