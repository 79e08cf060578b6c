"""Gives each wind plant its nearest unused sites."""

import logging
from collections.abc import Iterable
from dataclasses import dataclass, replace
from pathlib import Path
from typing import Any

import numpy as np

from scenario_dispatch.common.arrays import Floats, Ints
from scenario_dispatch.data.system import PlacedPlants
from scenario_dispatch.errors import StudyError
from scenario_dispatch.readers.wind_toolkit.sites import Sites, source_name

log = logging.getLogger(__name__)
ROUNDING_MW = 1e-6


@dataclass(frozen=True)
class Assignment:
    """The chosen sites, and the plant that each belongs to."""

    plants: PlacedPlants
    sites: Sites
    plant: Ints  # (sites,) the index of each site's plant
    distance_km: Floats  # (sites,) from the bus of that plant

    def rows(self) -> list[dict[str, Any]]:
        """The rows of `sites.csv`."""
        plants, sites = self.plants, self.sites
        return [
            {
                "plant": plants.name[plant],
                "plant_capacity_mw": plants.capacity_mw[plant],
                "plant_latitude": plants.latitude[plant],
                "plant_longitude": plants.longitude[plant],
                "site": sites.name[i],
                "capacity_mw": sites.capacity_mw[i],
                "latitude": sites.latitude[i].round(6),
                "longitude": sites.longitude[i].round(6),
                "distance_km": self.distance_km[i].round(3),
                "file": source_name(Path(sites.file[i]).name, str(sites.member[i])),
            }
            for i, plant in enumerate(self.plant)
        ]


def assign(
    plants: PlacedPlants,
    batches: Iterable[Sites],
    site_capacity_mw: float,
    power_curve: str,
    far_km: float,
) -> Assignment:
    """Let each plant, in the order of gen.csv, take sites until they reach its capacity.

    `site_capacity_mw` and `power_curve` apply to the sites that do not give their own.
    """
    sites = _shortlist(plants, batches, site_capacity_mw)
    sites = replace(sites, power_curve=np.where(sites.power_curve, sites.power_curve, power_curve))
    free = np.ones(len(sites), bool)
    chosen = []
    distances_km = []
    missing_mw = {}
    for name, capacity_mw, latitude, longitude in zip(
        plants.name, plants.capacity_mw, plants.latitude, plants.longitude, strict=True
    ):
        distance_km = sites.distance_km(latitude, longitude)
        taken = _nearest(np.flatnonzero(free), distance_km, sites.capacity_mw, capacity_mw)
        free[taken] = False
        chosen.append(taken)
        distances_km.append(distance_km[taken])
        short_mw = capacity_mw - sites.capacity_mw[taken].sum()
        far = distance_km[taken] > far_km
        if short_mw > ROUNDING_MW:
            missing_mw[name] = short_mw
        elif far.any():
            log.warning(
                f"{name} takes {far.sum()} sites that are more than {far_km:g} km from its bus, "
                f"up to {distance_km[taken].max():,.0f} km away. Add nearer sites, check the bus's "
                "coordinates, or raise `wind.far_km`."
            )
    if missing_mw:
        by_plant = ", ".join(f"{name} lacks {mw:.10g} MW" for name, mw in missing_mw.items())
        raise StudyError(
            f"wind.path: too few sites: {sum(missing_mw.values()):.10g} MW are missing "
            f"({by_plant}). The {len(sites)} sites have {sites.capacity_mw.sum():.10g} MW. Add "
            "sites, or lower the plants' 'PMax MW' and raise `wind.scale`."
        )
    plant = np.repeat(np.arange(len(chosen)), [len(taken) for taken in chosen])
    chosen_sites = sites.take(np.concatenate(chosen))
    return Assignment(plants, chosen_sites, plant, np.concatenate(distances_km))


def _nearest(among: Ints, distance_km: Floats, capacity_mw: Floats, wanted_mw: float) -> Ints:
    """The nearest sites `among` those given whose capacities together reach `wanted_mw`."""
    order = among[distance_km[among].argsort(kind="stable")]
    before_mw = capacity_mw[order].cumsum() - capacity_mw[order]
    return np.asarray(order[before_mw < wanted_mw - ROUNDING_MW])


def _shortlist(plants: PlacedPlants, batches: Iterable[Sites], default_mw: float) -> Sites:
    """Join the batches. Sites that no plant could choose are dropped early, to save memory."""
    kept: list[Sites] = []
    for batch in batches:
        capacity_mw = np.where(np.isnan(batch.capacity_mw), default_mw, batch.capacity_mw)
        kept.append(replace(batch, capacity_mw=capacity_mw).take(capacity_mw > 0))
        if sum(map(len, kept)) > 2000:
            kept = [_within_reach(plants, _distinct(Sites.joined(kept)))]
    return _distinct(Sites.joined(kept))


def _within_reach(plants: PlacedPlants, sites: Sites) -> Sites:
    """The sites that some plant could take, whatever the other plants take first."""
    # All plants together take at most this much, since each exceeds its capacity by under a site.
    reach_mw = plants.capacity_mw.sum() + len(plants.name) * sites.capacity_mw.max()
    all_sites = np.arange(len(sites))
    near = [
        _nearest(all_sites, sites.distance_km(latitude, longitude), sites.capacity_mw, reach_mw)
        for latitude, longitude in zip(plants.latitude, plants.longitude, strict=True)
    ]
    return sites.take(np.unique(np.concatenate(near)))


def _distinct(sites: Sites) -> Sites:
    """Keep only the first copy of a site that two files hold, such as zipped and unzipped."""
    first_at: dict[tuple[float, float], int] = {}
    keep = np.ones(len(sites), bool)
    for i, place in enumerate(zip(sites.latitude.round(4), sites.longitude.round(4), strict=True)):
        first = first_at.setdefault(place, i)
        has_same_name = sites.name[first] == sites.name[i]
        # Sites in a file of many are named after that file, so their names prove nothing.
        is_in_file_of_many = sites.column[first] >= 0 or sites.column[i] >= 0
        is_copy = has_same_name or (is_in_file_of_many and sites.file[first] != sites.file[i])
        if first != i and is_copy:
            keep[i] = False
            log.warning(
                f"{sites.source(i)}: is the same site as {sites.source(first)}, and is skipped."
            )
    return sites.take(keep)
