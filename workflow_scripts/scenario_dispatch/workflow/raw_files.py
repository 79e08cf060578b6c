"""The raw files that each reading step depends on, and the checks made on them at start-up."""

from functools import cache
from pathlib import Path

import numpy as np

from scenario_dispatch.errors import StudyError
from scenario_dispatch.readers.layout import LOWER, UPPER
from scenario_dispatch.readers.rts_gmlc import SystemFolder
from scenario_dispatch.readers.timeseries import read_series
from scenario_dispatch.series import Series, require_history
from scenario_dispatch.wind_toolkit.folder import list_files
from scenario_dispatch.workflow.study import Study

_folder = cache(SystemFolder)


def system_files(study: Study) -> list[Path]:
    folder = _folder(study.config.system.path)
    pointers = folder.load_pointers()
    if study.config.system.renewable_series:
        pointers += folder.renewable_pointers(UPPER) + folder.renewable_pointers(LOWER)
    return folder.files(pointers, network=study.is_network)


def wind_files(study: Study) -> list[Path]:
    """With sites, the load file is among them: it gives the calendar that wind is laid on."""
    folder = _folder(study.config.system.path)
    return folder.files(folder.load_pointers() if study.uses_sites else folder.wind_pointers())


def site_files(study: Study) -> list[Path]:
    """Downloads are left out: they are a cache that is filled once and never changes."""
    wind = study.config.wind
    files = _folder(study.config.system.path).files([])
    if wind.site_table is not None:
        files.append(Path(wind.site_table).expanduser())
        if not files[-1].is_file():
            raise StudyError(f"wind.site_table: {files[-1]} is not a file. Correct the path.")
    return files if wind.download else files + _list_files(str(wind.path))


_list_files = cache(list_files)


def check_data(study: Study) -> None:
    """Raise what can be known before any job starts, such as a window outside the data."""
    config = study.config
    system_files(study)
    series = [_read(config.system.path, config.interval_minutes, wind=False)]
    if study.uses_sites:
        site_files(study)
    else:
        series.append(_read(config.system.path, config.interval_minutes, wind=True))
    for week in config.weeks:
        for one in series:
            one.rows(week, config.days)
        if "conditional" in config.error_models:
            history_days = config.conditional.history_days
            require_history(np.datetime64(week), history_days, series[-1].first_day)


@cache
def _read(path: str | None, interval_minutes: int, wind: bool) -> Series:
    folder = _folder(path)
    pointers = folder.wind_pointers() if wind else folder.load_pointers()
    return read_series(folder.layout, pointers, interval_minutes)
