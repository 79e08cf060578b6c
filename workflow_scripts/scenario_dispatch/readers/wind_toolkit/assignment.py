"""Giving each wind plant its nearest unused sites."""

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
    plants: PlacedPlants
    sites: Sites
    plant: Ints  # (sites,)
    distance_km: Floats  # (sites,)

    def rows(self) -> list[dict[str, Any]]:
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
    """Plants choose in the order of gen.csv. The defaults fill what a site's source leaves open."""
    sites = _shortlist(plants, batches, site_capacity_mw)
    sites = replace(sites, power_curve=np.where(sites.power_curve, sites.power_curve, power_curve))
    free = np.ones(len(sites), bool)
    chosen, distances, missing = [], [], {}
    for name, capacity_mw, latitude, longitude in zip(
        plants.name, plants.capacity_mw, plants.latitude, plants.longitude, strict=True
    ):
        distance_km = sites.distance_km(latitude, longitude)
        mine = _nearest(np.flatnonzero(free), distance_km, sites.capacity_mw, capacity_mw)
        free[mine] = False
        chosen.append(mine)
        distances.append(distance_km[mine])
        if (short_mw := capacity_mw - sites.capacity_mw[mine].sum()) > ROUNDING_MW:
            missing[name] = short_mw
        elif (far := distance_km[mine] > far_km).any():
            log.warning(
                f"{name} takes {far.sum()} sites that are more than {far_km:g} km from its bus, "
                f"up to {distance_km[mine].max():,.0f} km away. Add nearer sites, check the bus's "
                "coordinates, or raise `wind.far_km`."
            )
    if missing:
        by_plant = ", ".join(f"{name} lacks {mw:.10g} MW" for name, mw in missing.items())
        raise StudyError(
            f"wind.path: too few sites: {sum(missing.values()):.10g} MW are missing ({by_plant}). "
            f"The {len(sites)} sites have {sites.capacity_mw.sum():.10g} MW. Add sites, or lower "
            "the plants' 'PMax MW' and raise `wind.scale`."
        )
    plant = np.repeat(np.arange(len(chosen)), [len(mine) for mine in chosen])
    return Assignment(plants, sites.take(np.concatenate(chosen)), plant, np.concatenate(distances))


def _nearest(among: Ints, distance_km: Floats, capacity_mw: Floats, wanted_mw: float) -> Ints:
    order = among[distance_km[among].argsort(kind="stable")]
    before_mw = capacity_mw[order].cumsum() - capacity_mw[order]
    return np.asarray(order[before_mw < wanted_mw - ROUNDING_MW])


def _shortlist(plants: PlacedPlants, batches: Iterable[Sites], default_mw: float) -> Sites:
    """Drop, batch by batch, the sites that no plant could come to choose."""
    kept: list[Sites] = []
    for batch in batches:
        capacity_mw = np.where(np.isnan(batch.capacity_mw), default_mw, batch.capacity_mw)
        kept.append(replace(batch, capacity_mw=capacity_mw).take(capacity_mw > 0))
        if sum(map(len, kept)) > 2000:
            kept = [_within_reach(plants, _distinct(Sites.joined(kept)))]
    return _distinct(Sites.joined(kept))


def _within_reach(plants: PlacedPlants, sites: Sites) -> Sites:
    # All plants together take at most this much, each overshooting by at most one site.
    reach_mw = plants.capacity_mw.sum() + len(plants.name) * sites.capacity_mw.max()
    everyone = np.arange(len(sites))
    near = [
        _nearest(everyone, sites.distance_km(latitude, longitude), sites.capacity_mw, reach_mw)
        for latitude, longitude in zip(plants.latitude, plants.longitude, strict=True)
    ]
    return sites.take(np.unique(np.concatenate(near)))


def _distinct(sites: Sites) -> Sites:
    """A site that two files hold, say zipped and unzipped, counts once."""
    first_at: dict[tuple[float, float], int] = {}
    keep = np.ones(len(sites), bool)
    for i, place in enumerate(zip(sites.latitude.round(4), sites.longitude.round(4), strict=True)):
        first = first_at.setdefault(place, i)
        is_copy = sites.name[first] == sites.name[i] or (
            max(sites.column[first], sites.column[i]) >= 0 and sites.file[first] != sites.file[i]
        )
        if first != i and is_copy:
            keep[i] = False
            log.warning(f"{sites.source(i)}: is the same site as {sites.source(first)}; not used.")
    return sites.take(keep)
