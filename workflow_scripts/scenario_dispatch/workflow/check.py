"""`scenario-dispatch --check`: say how a study's files are read, and try its forecasts."""

import os
import sys
import textwrap
import zoneinfo
from collections.abc import Sequence
from functools import cache
from pathlib import Path
from typing import Any

import yaml

from scenario_dispatch.analysis.reading import named_series, reading_text
from scenario_dispatch.analysis.system_text import balancing_text, generators_text, grid_text
from scenario_dispatch.commitment.scenario_paths import ScenarioPaths, day_strategy
from scenario_dispatch.data.day_before import seen_a_day_ahead
from scenario_dispatch.data.forecast import ITSELF, ByModel
from scenario_dispatch.data.observed import require_forecasts
from scenario_dispatch.data.profiles import Solar
from scenario_dispatch.data.window import Window
from scenario_dispatch.dispatch.balancers import balanced
from scenario_dispatch.error_models import from_file, own
from scenario_dispatch.error_models.by_name import make_error_model
from scenario_dispatch.errors import StudyError
from scenario_dispatch.readers.formats import build_system
from scenario_dispatch.strategies.base import Setup, build_strategy, stream
from scenario_dispatch.strategies.cells import Cell
from scenario_dispatch.strategies.interval import interval_at
from scenario_dispatch.workflow.forecast_ahead import forecast_ahead
from scenario_dispatch.workflow.held_warnings import held_warnings
from scenario_dispatch.workflow.loading import StudyData
from scenario_dispatch.workflow.settings.arguments import CONFIG_FILES, SETTINGS, grouped
from scenario_dispatch.workflow.settings.config_files import base_configs, readable
from scenario_dispatch.workflow.settings.forecast_files import ForecastFiles
from scenario_dispatch.workflow.settings.plan import plan_studies, read_once
from scenario_dispatch.workflow.settings.study import Study
from scenario_dispatch.workflow.settings.terms import terms_of
from scenario_dispatch.workflow.settings.validation import merged

_build_system_once = cache(build_system)  # variants often have the same system


def check(arguments: Sequence[str]) -> None:
    zoneinfo.reset_tzpath([])  # as in the jobs
    with held_warnings(lambda line, _: print(line, file=sys.stderr)):
        _check(_config(arguments))
    print(
        "\nThe settings are valid, the data cover every window, and each forecast gives a result."
    )


def _check(config: dict[str, Any]) -> None:
    base = next(iter(plan_studies(config, check=False).values()))
    data = _read_data(base)
    files = ForecastFiles()
    forecasts = files.read(base, data.actual)
    # This is printed before the windows are checked, since it may explain what is wrong with them.
    series = named_series(
        data.system, data.wind, data.solar, forecasts, base.weeks, base.config.days
    )
    has_system_batteries = bool(base.sources.balancing_settings.system_batteries)
    print(generators_text(data.system, has_system_batteries), grid_text(data.system), sep="\n\n")
    print(f"\n{reading_text(series, base.sources.utc_offset)}")
    plan_studies(config)
    print(f"\n{balancing_text(data.system, base.sources.flexibility)}")
    _try(base, data, files)
    for variant in base.variants.values():
        with variant.change.naming_errors():
            data = _read_data(variant)
            _try(variant, data, files)
    print("\nThe terms of the prices")
    for term in terms_of(base):
        print(textwrap.fill(term, 100, initial_indent="  - ", subsequent_indent="    "))


def _config(arguments: Sequence[str]) -> dict[str, Any]:
    """Merge the config files and flags as Snakemake does, and go to the study's folder."""
    flags = dict(grouped(arguments))
    started_in = Path.cwd()
    files = [Path(name).absolute() for name in flags.get(CONFIG_FILES, [])]
    if directory := flags.get("--directory"):
        os.chdir(directory[0])
    config: dict[str, Any] = {}
    for path in [*base_configs(started_in), *files]:
        given = yaml.safe_load(readable(path).read_bytes()) or {}
        if not isinstance(given, dict):
            raise StudyError(f"{path}: holds no settings. Write each as `key: value`.")
        config = merged(config, given)
    for pair in flags.get(SETTINGS, []):
        key, _, text = pair.partition("=")
        try:
            config = merged(config, {key: yaml.safe_load(text)})
        except (yaml.YAMLError, ValueError, RecursionError):
            raise StudyError(f"--config {key}: {text!r} is not YAML. Correct it.") from None
    return config


def _read_data(study: Study) -> StudyData:
    config, sources = study.config, study.sources
    system = _build_system_once(sources.system, sources.system_options)
    if sources.wind.downloads:
        sources.wind.fetch()
    wind = read_once(sources.system, sources.wind_settings).scaled(config.wind.scale)
    solar = None
    if sources.has_solar:
        plants = read_once(sources.system, sources.solar_settings).scaled(config.solar.scale)
        solar = Solar(plants, sources.system.plants("solar").bus)
    return StudyData(system, wind, solar)


def _try(study: Study, data: StudyData, files: ForecastFiles) -> None:
    """Try the files of forecasts on every window, and everything else on the first."""
    if study.config.is_committed:
        _try_commitment(study, data, files)
    if study.prices_commitment:
        return
    forecasts = files.read(study, data.actual)
    for week in study.weeks:
        window = data.window(week, study.forecast_window)
        require_forecasts(window.time, window.uses_actual_values)
        for name, read in forecasts.items():
            if ITSELF in read:
                key = f"own_error_models.{name}"
                from_file.table(window, key, read[ITSELF], study.config.conditional.history_days)
        if week == study.weeks[0]:
            _try_error_models(study, window, forecasts)
            _try_own_strategies(study, window)


def _try_commitment(study: Study, data: StudyData, files: ForecastFiles) -> None:
    """Read the fleet, and make the paths of the first day. No MIP is solved."""
    config, hour = study.config, study.config.day_ahead.decided_at_hour
    study.sources.system.fleet(data.system.units, config.system.renewable_series)
    for name in study.commitment.error_models:
        model, read = study.model_settings(name), files.read_ahead(study, name, data.actual)
        for week in study.weeks if ITSELF in read[0] else study.weeks[:1]:
            window = data.window(week, study.schedule_window)
            forecast = forecast_ahead(window, hour, name, model, *read)
        for strategy in config.strategies if study.prices_commitment else ():
            settings = study.strategy_settings(Cell(name, strategy, config.scenarios[0]))
            if settings.is_own:
                view = seen_a_day_ahead(window, hour)
                setup = Setup(view, study.costs, config.scenarios[0], settings.options)
                paths = ScenarioPaths(window, hour, forecast, study.costs)
                paths.of_day(0, day_strategy(settings.module, setup), stream(strategy))


def _try_error_models(study: Study, window: Window, forecasts: ByModel) -> None:
    for name in study.config.error_models:
        settings = study.model_settings(name)
        if name == "fixed":
            make_error_model(window, name)
        elif name not in study.config.own_error_models:
            make_error_model(window, name, **settings.options)
        elif study.config.own_error_models[name].file:
            covariates = forecasts.get(name, {})
            own.try_one_interval(window, settings.key, covariates=covariates, **settings.options)


def _try_own_strategies(study: Study, window: Window) -> None:
    """Try them on the first interval, with the fixed model, which every study fits."""
    size = study.config.scenarios[0]
    if flexibility := study.sources.flexibility:
        window = balanced(window, flexibility)
    for name in study.config.strategies:
        settings = study.strategy_settings(Cell("fixed", name, size))
        if settings.is_own:
            errors = make_error_model(window, "fixed").at(0)
            setup = Setup(window, study.costs, size, settings.options)
            strategy = build_strategy(settings.module, setup)
            strategy(interval_at(window, 0, errors, study.costs), stream(name))
