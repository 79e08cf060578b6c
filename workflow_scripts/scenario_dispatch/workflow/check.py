"""`scenario-dispatch --check`: read a study's files, and say how, and try its forecasts."""

import json
import logging
import os
import zoneinfo
from collections.abc import Sequence
from dataclasses import dataclass
from functools import cache
from pathlib import Path
from typing import Any

import yaml

from scenario_dispatch.analysis.reading import named_series, reading_text
from scenario_dispatch.data.profiles import Profiles, Solar
from scenario_dispatch.data.series import Forecast
from scenario_dispatch.data.system import Costs, System
from scenario_dispatch.data.window import Window, make_window
from scenario_dispatch.error_models import from_file, own
from scenario_dispatch.error_models.by_name import make_error_model
from scenario_dispatch.errors import StudyError
from scenario_dispatch.readers.formats import study_system
from scenario_dispatch.readers.metered.forecast import read_forecast_of
from scenario_dispatch.strategies.base import Setup, build_strategy, stream
from scenario_dispatch.strategies.cells import Cell, in_path
from scenario_dispatch.strategies.interval import interval_at
from scenario_dispatch.workflow.settings.arguments import CONFIG_FILES, SETTINGS, grouped
from scenario_dispatch.workflow.settings.config_files import base_configs, readable
from scenario_dispatch.workflow.settings.plan import plan_studies, read_once
from scenario_dispatch.workflow.settings.study import Study
from scenario_dispatch.workflow.settings.validation import merged, within_variant
from scenario_dispatch.workflow.steps import fit, read
from scenario_dispatch.workflow.steps.dispatch import strategy_settings
from scenario_dispatch.workflow.steps.step import Job

log = logging.getLogger(__name__)


@dataclass(frozen=True)
class StudyData:
    system: System
    wind: Profiles
    solar: Solar | None
    forecasts: dict[str, Forecast]  # of the error models that come from a file


def check(arguments: Sequence[str]) -> None:
    """What was read is printed before the windows are checked, since it may explain their fault."""
    said: set[str] = set()
    handler = logging.StreamHandler()
    handler.addFilter(lambda r: r.getMessage() not in said and not said.add(r.getMessage()))  # type: ignore[func-returns-value]
    logging.basicConfig(handlers=[handler], format="Warning: %(message)s")
    zoneinfo.reset_tzpath([])  # as in the jobs
    config = _config(arguments)
    base = next(iter(plan_studies(config, check=False).values()))
    data = _read(base)
    series = named_series(data.system, data.wind, data.solar, data.forecasts)
    print(reading_text(series, base.config.system.utc_offset))
    plan_studies(config)
    _try(base, data)
    for name, variant in base.variants.items():
        with within_variant(name):
            _try(variant, _read(variant))
    print(
        "\nThe settings are valid, the data cover every window, and each forecast gives a result."
    )


def _config(arguments: Sequence[str]) -> dict[str, Any]:
    flags, started_in = dict(grouped(arguments)), Path.cwd()
    files = [Path(name).absolute() for name in flags.get(CONFIG_FILES, [])]
    os.chdir(next(iter(flags.get("--directory", [])), "."))
    config: dict[str, Any] = {}
    for path in [*base_configs(started_in), *files]:
        if not isinstance(given := yaml.safe_load(readable(path).read_bytes()) or {}, dict):
            raise StudyError(f"{path}: holds no settings. Write each as `key: value`.")
        config = merged(config, given)
    for key, _, text in (pair.partition("=") for pair in flags.get(SETTINGS, [])):
        try:
            config = merged(config, {key: yaml.safe_load(text)})
        except (yaml.YAMLError, ValueError):
            raise StudyError(f"--config {key}: {text!r} is not YAML. Correct it.") from None
    return config


def _read(study: Study) -> StudyData:
    config, system = study.config, _system(read.read_system.of(study).job)
    if study.wind.downloads:
        study.wind.fetch()
    wind = read_once(study.system, json.dumps(study.wind_settings)).scaled(config.wind.scale)
    solar = None
    if study.solar:
        plants = read_once(study.system, json.dumps(study.source_settings("solar")))
        solar = Solar(plants.scaled(config.solar.scale), study.system.plants("solar").bus)
    forecasts = {}
    for name in study.file_models:
        settings = fit.read_forecast.needs(study, error_model=in_path(name)).settings
        forecasts[name] = read_forecast_of(name, system, wind, solar, settings)
    return StudyData(system, wind, solar, forecasts)


@cache
def _system(job: Job) -> System:
    """Variants that share the job share its reading."""
    return study_system(job.study.system, job.needs.settings)


def _try(study: Study, data: StudyData) -> None:
    """Files of forecasts are tried on every window, and all else on the first."""
    config = study.config
    for week in study.weeks:
        window = make_window(
            data.system,
            data.wind,
            week,
            config.days,
            lead_intervals=config.lead_intervals,
            uncertain=config.uncertain,
            solar=data.solar,
        )
        if warning := window.truth_warning():
            log.warning(warning)
        for name, forecast in data.forecasts.items():
            key = f"own_error_models.{name}"
            from_file.table(window, key, forecast, config.conditional.history_days)
        if week == study.weeks[0]:
            _try_error_models(study, window)
            _try_own_strategies(study, window)


def _try_error_models(study: Study, window: Window) -> None:
    for name in study.config.error_models:
        model = study.plain["own_error_models"].get(name)
        if model is None:
            make_error_model(
                window, name, **({} if name == "fixed" else study.plain["conditional"])
            )
        elif model["file"]:
            key = f"own_error_models.{name}"
            own.try_one_interval(window, key, model["file"], model["options"])


def _try_own_strategies(study: Study, window: Window) -> None:
    """On the first interval, with the fixed model, which every study fits."""
    config, costs = study.config, Costs(**study.plain["costs"])
    for name in filter(config.own_strategies.__contains__, config.strategies):
        size = config.scenarios[0]
        options = strategy_settings(study, Cell("fixed", name, size))["options"]
        interval = interval_at(window, 0, make_error_model(window, "fixed").at(0), costs)
        build_strategy("own", Setup(window, costs, size, options))(interval, stream(name))
