"""From metered series to the output of a system's plants."""

import logging
from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from scenario_dispatch.common.arrays import Floats, Ints
from scenario_dispatch.data.profiles import Profiles
from scenario_dispatch.data.series import Series, side_by_side
from scenario_dispatch.data.system import Plants
from scenario_dispatch.errors import StudyError
from scenario_dispatch.readers.calendar import laid_wind
from scenario_dispatch.readers.metered.cleaning import Meter, heading_factor
from scenario_dispatch.readers.metered.clock import Readings
from scenario_dispatch.readers.metered.limits import MOST_WIND

log = logging.getLogger(__name__)
LOW_PEAK = 0.25  # of capacity


def metered_wind(
    columns: Sequence[Sequence[Readings]],
    column_of_plant: Ints,
    plants: Plants,
    capacity_mw: float | None,
    interval_minutes: int,
    key: str = "wind",
) -> Profiles:
    """`capacity_mw` is that of all that was metered; None takes the MW as they are."""
    fed_mw = np.bincount(column_of_plant, plants.capacity_mw)
    if not fed_mw.all():
        name = plants.name[fed_mw[column_of_plant].argmin()]
        raise StudyError(f"The {key} plant {name} has a capacity of 0. Give it its capacity.")
    factor = fed_mw.sum() / capacity_mw if capacity_mw else 1.0
    outputs, held = [], []
    for parts, capacity in zip(columns, fed_mw / factor, strict=True):
        is_unconverted = _suits_the_files_unit(parts, capacity, key)
        meter = Meter(
            [replace(p, to_mw=1.0) for p in parts] if is_unconverted else parts,
            interval_minutes,
            capacity,
        )
        _check_size(meter, capacity, capacity_mw is not None, key)
        output, filled = meter.series()
        how = (
            output.how.unconverted("the capacity", heading_factor(parts))
            if is_unconverted
            else output.how
        )
        outputs.append(replace(output, how=how))
        held.append(replace(output, values_mw=filled[:, None].astype(float)))
    sources = list(dict.fromkeys(part.source for part in columns[0]))
    source = sources[0] + f" and {len(sources) - 1} more" * (len(sources) > 1)
    output = side_by_side(outputs, source)
    filled = np.asarray(side_by_side(held, source).values_mw.any(axis=1))
    share = factor * plants.capacity_mw / fed_mw[column_of_plant]
    values_mw = np.minimum(output.values_mw[:, column_of_plant] * share, plants.capacity_mw)

    wind = Profiles.of(
        replace(output, values_mw=values_mw), source, plants.name, plants.capacity_mw, key
    )
    bridged = filled | np.concatenate([[False], filled[:-1]])
    return replace(
        wind, continuous=wind.continuous & ~bridged, bridged=bridged, series=column_of_plant
    )


def laid_on_load(wind: Profiles, load: Series, year: int, setting: str) -> Profiles:
    first, last = wind.output.first_day, wind.output.first_day + wind.output.days - 1
    # A time zone may push a few hours into a year that the files do not cover.
    if not int(str(min(first + 1, last))[:4]) <= year <= int(str(max(last - 1, first))[:4]):
        raise StudyError(
            f"{setting}: is {year}, but {wind.source} runs from {first} to {last}. Set it to the "
            "year to lay on the system's load, or give metered load too."
        )
    return laid_wind(wind, load, year)


def _suits_the_files_unit(parts: Sequence[Readings], capacity: float, key: str) -> bool:
    """A config may give the capacity in the file's own unit, such as kW. It keeps its meaning."""
    if heading_factor(parts) == 1:
        return False

    def fits(values: Floats) -> bool:
        known = values[np.isfinite(values)]
        return bool(known.size and 0.01 <= np.quantile(known, 0.999) / capacity <= MOST_WIND)

    as_it_is = fits(np.concatenate([part.values for part in parts]))
    converted = fits(np.concatenate([part.values * part.to_mw for part in parts]))
    if as_it_is and not converted:
        log.warning(
            f"{parts[0].source}: its heading's unit is not MW, and the capacity of {capacity:g} "
            "fits the values as they stand, so they are not converted. To be sure, set "
            f"`{key}.unit` and give `{key}.capacity_mw` in MW."
        )
    return as_it_is and not converted


def _check_size(meter: Meter, capacity: float, is_given: bool, key: str) -> None:
    row, peak = meter.peak()
    whose = f"`{key}.capacity_mw`" if is_given else "the system's plants"
    fix = (
        f"Set `{key}.capacity_mw` to the capacity of what was metered, or to 1 if the values are "
        f"per unit. If they are not in MW, set `{key}.unit`, such as kW or MWh."
    )
    if meter.share_above(MOST_WIND * capacity) > 0.001:
        raise meter.error(
            row, f"the {key} reaches {peak:g}, far above the {capacity:g} of {whose}. {fix}"
        )
    if peak < LOW_PEAK * capacity:
        error = meter.error(
            row, f"the {key} never passes {peak:g}, far below the {capacity:g} of {whose}. {fix}"
        )
        if peak < 0.01 * capacity or peak <= 1.05:
            raise error
        log.warning(error)
