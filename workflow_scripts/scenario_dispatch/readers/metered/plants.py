"""Turns metered series into the output of a system's wind or solar plants."""

import logging
from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from scenario_dispatch.common.arrays import Bools, Ints
from scenario_dispatch.data.profiles import Profiles
from scenario_dispatch.data.series import Series, side_by_side
from scenario_dispatch.data.system import Plants
from scenario_dispatch.errors import StudyError
from scenario_dispatch.readers.calendar import covers_year, matched_profiles
from scenario_dispatch.readers.metered.cleaning import Meter
from scenario_dispatch.readers.metered.clock import Readings
from scenario_dispatch.readers.metered.limits import MOST_OUTPUT
from scenario_dispatch.readers.metered.timeline import Timeline

log = logging.getLogger(__name__)
# A peak below the first of these shares of capacity gets a warning, and below the second an error.
LOW_PEAK = 0.25
IMPOSSIBLE_PEAK = 0.01


def metered_profiles(
    columns: Sequence[Sequence[Readings]],
    column_of_plant: Ints,
    plants: Plants,
    metered_capacity_mw: float | None,
    interval_minutes: int,
    kind: str = "wind",
) -> Profiles:
    """Split each metered column among its plants, in proportion to their capacity.

    The output is rescaled from `metered_capacity_mw`, the capacity behind all columns together,
    to that of the plants. If it is None, the MW are used as they are.
    """
    column_capacity_mw = np.bincount(column_of_plant, weights=plants.capacity_mw)
    if not column_capacity_mw.all():
        name = plants.name[column_capacity_mw[column_of_plant].argmin()]
        raise StudyError(f"The {kind} plant {name} has a capacity of 0. Give it its capacity.")
    scale = column_capacity_mw.sum() / metered_capacity_mw if metered_capacity_mw else 1.0
    capacity_origin = (
        "the system's plants" if metered_capacity_mw is None else f"`{kind}.capacity_mw`"
    )

    outputs = []
    fill_marks = []  # as series of 0 and 1, so that they can be trimmed to the same days
    for parts, capacity_mw in zip(columns, column_capacity_mw / scale, strict=True):
        output, is_filled_in = _clean(parts, interval_minutes, capacity_mw, capacity_origin, kind)
        outputs.append(output)
        fill_marks.append(replace(output, values_mw=is_filled_in[:, None].astype(float)))
    source = _describe_files(columns[0])
    output = side_by_side(outputs, source)
    is_filled_in = np.asarray(side_by_side(fill_marks, source).values_mw.any(axis=1))

    share = scale * plants.capacity_mw / column_capacity_mw[column_of_plant]
    values_mw = np.minimum(output.values_mw[:, column_of_plant] * share, plants.capacity_mw)
    output = replace(output, values_mw=values_mw).with_origin(scale=scale)
    profiles = Profiles.of(output, source, plants.name, plants.capacity_mw, kind)
    return replace(profiles, is_held=is_filled_in, series=column_of_plant)


def matched_to_load(profiles: Profiles, load: Series, year: int, setting: str) -> Profiles:
    """Move that `year` to the load's dates. `setting` is the year's name in messages."""
    if not covers_year(profiles.output, year):
        first_day = profiles.output.first_day
        last_day = first_day + profiles.output.days - 1
        raise StudyError(
            f"{setting}: is {year}, but {profiles.source} runs from {first_day} to {last_day}. Set "
            "it to the year of the data to match to the system's load, or give metered load too."
        )
    return matched_profiles(profiles, load, year)


def _clean(
    parts: Sequence[Readings],
    interval_minutes: int,
    capacity_mw: float,
    capacity_origin: str,
    kind: str,
) -> tuple[Series, Bools]:
    """Like `Meter.series`, after checking that the values suit the capacity."""
    meter = Meter(parts, interval_minutes, capacity_mw)
    _check_peak(meter.timeline, capacity_mw, capacity_origin, kind)
    return meter.series()


def _check_peak(timeline: Timeline, capacity_mw: float, capacity_origin: str, kind: str) -> None:
    """Output that is far above or far below the capacity is probably in another unit."""
    values_mw = timeline.values_mw
    peak_row = int(np.nanargmax(values_mw))
    peak_mw = float(values_mw[peak_row])
    subject = f"{timeline.where(peak_row)}: the {kind}"
    capacity = f"the {capacity_mw:g} of {capacity_origin}"
    fix = (
        f"Set `{kind}.capacity_mw` to the capacity of what was metered, or to 1 if the values are "
        f"per unit. If they are not in MW, set `{kind}.unit`, such as kW or MWh."
    )
    share_too_high = (values_mw > MOST_OUTPUT * capacity_mw).sum() / np.isfinite(values_mw).sum()
    if share_too_high > 0.001:
        raise StudyError(f"{subject} reaches {peak_mw:g}, far above {capacity}. {fix}")
    if peak_mw < LOW_PEAK * capacity_mw:
        message = f"{subject} never exceeds {peak_mw:g}, far below {capacity}. {fix}"
        looks_per_unit = peak_mw <= 1.05
        if peak_mw < IMPOSSIBLE_PEAK * capacity_mw or looks_per_unit:
            raise StudyError(message)
        log.warning(message)


def _describe_files(parts: Sequence[Readings]) -> str:
    first, *others = dict.fromkeys(part.source for part in parts)
    return f"{first} and {len(others)} more" if others else first
