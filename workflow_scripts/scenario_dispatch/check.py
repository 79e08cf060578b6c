"""`scenario-dispatch --check`: read a study's files, and say how, without a dispatch."""

import json
import logging
import os
from collections.abc import Sequence
from pathlib import Path
from typing import Any

import yaml

from scenario_dispatch.analysis.reading import named_series, reading_text
from scenario_dispatch.cells import in_path
from scenario_dispatch.errors import StudyError
from scenario_dispatch.readers.formats import study_system
from scenario_dispatch.readers.metered.forecast import read_forecast_of
from scenario_dispatch.wind import Solar
from scenario_dispatch.workflow.settings.arguments import CONFIG_FILES, SETTINGS, grouped
from scenario_dispatch.workflow.settings.config_files import base_configs, readable
from scenario_dispatch.workflow.settings.plan import plan_studies, read_once
from scenario_dispatch.workflow.settings.study import Study
from scenario_dispatch.workflow.settings.validation import merged
from scenario_dispatch.workflow.steps import fit, read


def check(arguments: Sequence[str]) -> None:
    """What was read is printed before the windows are checked, since it may explain their fault."""
    said: set[str] = set()
    handler = logging.StreamHandler()
    handler.addFilter(lambda r: r.getMessage() not in said and not said.add(r.getMessage()))  # type: ignore[func-returns-value]
    logging.basicConfig(handlers=[handler], format="Warning: %(message)s")
    config = _config(arguments)
    print(_reading(next(iter(plan_studies(config, check=False).values()))))
    plan_studies(config)
    print("\nThe settings are valid, and the data cover every window.")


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


def _reading(study: Study) -> str:
    config, system = (
        study.config,
        study_system(study.system, read.read_system.needs(study).settings),
    )
    if study.wind.downloads:
        study.wind.fetch()
    wind, solar = (
        read_once(study.system, json.dumps(study.wind_settings)).scaled(config.wind.scale),
        None,
    )
    if study.solar:
        plants = read_once(study.system, json.dumps(study.source_settings("solar")))
        solar = Solar(plants.scaled(config.solar.scale), study.system.plants("solar").bus)
    forecasts = {}
    for name in study.file_models:
        settings = fit.read_forecast.needs(study, error_model=in_path(name)).settings
        forecasts[name] = read_forecast_of(name, system, wind, solar, settings)
    return reading_text(named_series(system, wind, solar, forecasts), config.system.utc_offset)
