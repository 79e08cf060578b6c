"""From the config as Snakemake merged it to the studies that it names."""

import json
import logging
from collections.abc import Mapping
from functools import cache
from itertools import pairwise
from typing import Any

import numpy as np

from scenario_dispatch.data.observed import require_changing
from scenario_dispatch.data.profiles import Profiles
from scenario_dispatch.data.series import Series, require_history, require_whole
from scenario_dispatch.readers.formats import open_wind
from scenario_dispatch.readers.sources import SystemSource
from scenario_dispatch.workflow.settings.study import Study
from scenario_dispatch.workflow.settings.validation import parse_config, within_variant

log = logging.getLogger(__name__)


def plan_studies(raw: Mapping[str, Any], *, check: bool = True) -> dict[str, Study]:
    """The study, then its variants, by folder name. `check` reads their data."""
    config = parse_config(raw)
    base = Study(config.study, config)
    if check:
        _check_data(base)
        for name, variant in base.variants.items():
            with within_variant(name):
                _check_data(variant)
        if config.wind.path is not None and "path" not in base.wind_settings:
            log.warning(f"wind.path is not used, because wind.source is {config.wind.source}.")
        for key in ("strategies", "error_models"):
            used = {name for one in (base, *base.variants.values()) for name in one.plain[key]}
            for name in sorted(base.plain[f"own_{key}"].keys() - used):
                log.warning(f"own_{key}.{name} is not run. Add its name to `{key}`.")
        if any((after - before).days < config.days for before, after in pairwise(config.weeks)):
            log.warning(
                "Some of `weeks` overlap, so totals count their shared days more than once."
            )
    return {study.name: study for study in (base, *base.variants.values())}


def _check_data(study: Study) -> None:
    """Raise what can be known before any job starts, such as a window outside the data."""
    config = study.config
    _ = (
        study.system_files,
        study.wind_files,
        study.solar_files,
        study.outlook_files,
        study.own_files(*config.strategies),
        study.model_files(*config.error_models),
    )
    series = [_load(study.system, config.interval_minutes)]
    if "load" in config.uncertain:
        require_changing(series[0])
    if study.has_solar:
        series.append(read_once(study.system, json.dumps(study.source_settings("solar"))).output)
    if not study.wind.is_slow:
        series.append(read_once(study.system, json.dumps(study.wind_settings)).output)
    for week in config.weeks:
        require_whole(series, week, config.days)
        if "conditional" in config.error_models:
            history_days = config.conditional.history_days
            require_history(np.datetime64(week), history_days, series[-1].first_day)


@cache
def _load(source: SystemSource, interval_minutes: int) -> Series:
    return source.load(interval_minutes)


@cache
def read_once(system: SystemSource, settings: str) -> Profiles:
    return open_wind(system, **json.loads(settings)).read()
