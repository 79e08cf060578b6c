"""From the config, as Snakemake merged it, to the studies that it names."""

import json
import logging
from collections.abc import Mapping
from dataclasses import asdict, replace
from functools import cache
from itertools import pairwise
from typing import Any

import numpy as np

from scenario_dispatch.commitment.refusals import NO_COMMITMENT
from scenario_dispatch.commitment.settings import DayAheadSettings
from scenario_dispatch.data.observed import load_profiles, require_forecasts
from scenario_dispatch.data.profiles import Profiles
from scenario_dispatch.data.reading_notes import HowRead
from scenario_dispatch.data.series import (
    Origin,
    Series,
    require_history,
    require_whole,
    window_times,
)
from scenario_dispatch.error_models.names import DAY_AHEAD
from scenario_dispatch.errors import StudyError
from scenario_dispatch.readers.settings import ProfileSettings
from scenario_dispatch.readers.sources import SystemSource
from scenario_dispatch.workflow.settings.forecast_files import ForecastFiles
from scenario_dispatch.workflow.settings.study import Study
from scenario_dispatch.workflow.settings.sweeps import require_one_grid
from scenario_dispatch.workflow.settings.validation import parse_config

log = logging.getLogger(__name__)


def plan_studies(raw: Mapping[str, Any], *, check: bool = True) -> dict[str, Study]:
    """Return the study and then its variants, by folder name. `check` also reads their data."""
    config = parse_config(raw)
    base = Study(config.study, config)
    if check:
        require_one_grid(base.configs)
        _check_unused_settings(base)
        forecasts = ForecastFiles()
        _check_data(base, forecasts)
        for variant in base.variants.values():
            with variant.change.naming_errors():
                _check_data(variant, forecasts)
    return {study.name: study for study in (base, *base.variants.values())}


def read_once(system: SystemSource, settings: ProfileSettings) -> Profiles:
    """Read wind or solar, unless another variant has read it with the same settings."""
    return _read(system, json.dumps(asdict(settings)))


def _check_data(study: Study, forecasts: ForecastFiles) -> None:
    """Raise the errors that can be known before any job starts, such as a window without data."""
    config, sources = study.config, study.sources
    for before, after in pairwise(config.weeks):
        if (after - before).days < config.days:
            raise StudyError(
                f"weeks: the windows from {before} and from {after} overlap, so the totals would "
                f"count some days twice. Start them {config.days} days apart, or lower `days`."
            )
    _ = study.all_files
    _ = sources.flexibility
    load = _load(sources.system, config.interval_minutes)
    profiles = {"load": load_profiles(load)} if "load" in config.uncertain else {}
    if sources.has_solar:
        profiles["solar"] = read_once(sources.system, sources.solar_settings)
    if not sources.wind.is_slow:
        profiles["wind"] = read_once(sources.system, sources.wind_settings)
    series = [load, *(one.output for one in profiles.values())]
    uncertain = [
        one.with_lead(config.lead_intervals)
        for quantity, one in profiles.items()
        if quantity in config.uncertain
    ]
    for week in config.weeks:
        require_whole(series, week, config.days)
        if uncertain:
            has_forecast = [
                one.has_forecast[one.output.span(week, config.days)] for one in uncertain
            ]
            time = window_times([week], config.days, config.interval_minutes)
            require_forecasts(time, ~np.all(has_forecast, axis=0))
        if "conditional" in (*config.error_models, *study.commitment.error_models):
            history_days = config.conditional.history_days
            require_history(np.datetime64(week), history_days, series[-1].first_day)
    if study.file_models or DAY_AHEAD in config.error_models or config.is_committed:
        forecasts.require_windows(study, *_data_to_check(study, load))


def _data_to_check(study: Study, load: Series) -> tuple[Series, Profiles, Profiles | None]:
    """The load, wind and solar. They are not scaled, which makes no difference to a check."""
    sources = study.sources
    if sources.wind.is_slow:  # so only its dates are known
        plants = sources.system.plants()
        output = replace(load, values_mw=np.zeros((len(load.values_mw), len(plants.name))))
        output = replace(output, how=HowRead.of(), origin=Origin(year=study.config.wind.year))
        wind = Profiles.of(output, "the wind", plants.name, plants.capacity_mw)
    else:
        wind = read_once(sources.system, sources.wind_settings)
    solar = read_once(sources.system, sources.solar_settings) if sources.has_solar else None
    return load, wind, solar


def _check_unused_settings(base: Study) -> None:
    config = base.config
    if config.wind.path is not None and "path" not in base.sources.wind_settings.options:
        raise StudyError(
            f"wind.source: is {config.wind.source}, so `wind.path` would not be read. Set it to "
            "metered or wind-toolkit, or set `wind.path: null`."
        )
    studies = (base, *base.variants.values())
    is_committed = any(study.config.is_committed for study in studies)
    if config.day_ahead != DayAheadSettings() and not is_committed:
        log.warning(NO_COMMITMENT)  # no error, because a variant's recorded config must run alone
    for key in ("strategies", "error_models"):
        used = {name for study in studies for name in study.plain[key]}
        used |= {name for study in studies for name in study.commitment.error_models}
        for name in sorted(base.plain[f"own_{key}"].keys() - used):
            log.warning(f"own_{key}.{name} is not run. Add its name to `{key}`.")


@cache
def _load(system: SystemSource, interval_minutes: int) -> Series:
    return system.load(interval_minutes)


@cache
def _read(system: SystemSource, settings_as_json: str) -> Profiles:
    return ProfileSettings(**json.loads(settings_as_json)).open(system).read()
