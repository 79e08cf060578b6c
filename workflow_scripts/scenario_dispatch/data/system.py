"""The power system: units, wind plants, network, load and penalties."""

from dataclasses import dataclass, field, fields, replace
from functools import cached_property
from typing import Any

import numpy as np

from scenario_dispatch.common.arrays import Bools, Floats, Ints, Texts
from scenario_dispatch.data.flexibility import Roster
from scenario_dispatch.data.fuels import Fuels
from scenario_dispatch.data.series import Series
from scenario_dispatch.errors import StudyError

ALL_PLANTS = "wind"  # the name of the copper plate's only plant


@dataclass(frozen=True)
class Costs:
    """Second-stage rates in $/MWh, and the price of holding a MW of reserve for an hour."""

    loss_of_load: float = 1000.0
    excess: float = 100.0
    wind: float = 0.0
    spill: float = 0.0
    reserve: float | None = None  # None is the paper's model, which has no reserves

    def __post_init__(self) -> None:
        for one in fields(self):
            value = getattr(self, one.name)
            if one.name == "reserve" and value is None:
                continue
            if not 0 <= value < np.inf:
                raise StudyError(f"costs.{one.name}: must be 0 or more $/MWh, not {value}.")

    def without_reserve(self) -> "Costs":
        return replace(self, reserve=None)


@dataclass(frozen=True)
class UnitCurve:
    """One unit's part of `Segments`."""

    first_segment_mw: float
    segments: list[int]

    def covers(self, output_mw: Any, segment_mw: Any) -> Any:
        """State the constraint that the unit's segments make up its output.

        The arguments are Pyomo expressions, and `segment_mw` is indexed by segment.
        """
        return output_mw - sum(segment_mw[k] for k in self.segments) <= self.first_segment_mw


@dataclass(frozen=True)
class Segments:
    """The segments of convex cost curves after each unit's first, by unit and then by output."""

    unit: Ints
    start_mw: Floats
    width_mw: Floats
    cost_per_mwh: Floats

    @classmethod
    def none(cls) -> "Segments":
        return cls(np.zeros(0, np.int64), np.zeros(0), np.zeros(0), np.zeros(0))

    def chosen(self, is_chosen: Bools) -> "Segments":
        """Keep those of some units, which are numbered anew."""
        kept = is_chosen[self.unit]
        unit = (is_chosen.cumsum() - 1)[self.unit[kept]]
        return Segments(unit, self.start_mw[kept], self.width_mw[kept], self.cost_per_mwh[kept])

    @cached_property
    def firsts(self) -> Ints:
        """The index at which each unit's segments begin."""
        return np.unique(self.unit, return_index=True)[1]

    @cached_property
    def by_unit(self) -> dict[int, UnitCurve]:
        return {
            int(self.unit[first]): UnitCurve(
                first_segment_mw=float(self.start_mw[first]),
                segments=np.flatnonzero(self.unit == self.unit[first]).tolist(),
            )
            for first in self.firsts
        }


@dataclass(frozen=True)
class Units:
    """The units dispatched in the first stage. Each array is (units,)."""

    name: Texts
    bus: Ints
    min_mw: Floats
    max_mw: Floats
    ramp_mw_per_minute: Floats
    cost_per_mwh: Floats  # from zero output, until any extra segment starts
    extra_segments: Segments = field(default_factory=Segments.none)

    def chosen(self, is_chosen: Bools) -> "Units":
        return Units(
            name=self.name[is_chosen],
            bus=self.bus[is_chosen],
            min_mw=self.min_mw[is_chosen],
            max_mw=self.max_mw[is_chosen],
            ramp_mw_per_minute=self.ramp_mw_per_minute[is_chosen],
            cost_per_mwh=self.cost_per_mwh[is_chosen],
            extra_segments=self.extra_segments.chosen(is_chosen),
        )

    @property
    def has_curves(self) -> bool:
        return self.extra_segments.unit.size > 0

    @cached_property
    def segment_cost_per_mwh(self) -> Floats:
        """The cost of each unit's first segment, and then of the extra segments."""
        return np.append(self.cost_per_mwh, self.extra_segments.cost_per_mwh)

    @cached_property
    def surcharge_per_mwh(self) -> Floats:
        """What each extra segment costs above its unit's first."""
        return self.extra_segments.cost_per_mwh - self.cost_per_mwh[self.extra_segments.unit]

    def by_segment(self, output_mw: Floats) -> Floats:
        """Split output, (..., units), into (..., segments). A unit fills its segments in order."""
        if not self.has_curves:
            return output_mw
        extra = self.extra_segments
        curved = extra.unit[extra.firsts]
        first_mw = output_mw.copy()
        first_mw[..., curved] = np.minimum(first_mw[..., curved], extra.start_mw[extra.firsts])
        beyond_start_mw = np.maximum(output_mw[..., extra.unit] - extra.start_mw, 0.0)
        return np.concatenate([first_mw, np.minimum(beyond_start_mw, extra.width_mw)], axis=-1)

    def by_unit(self, values: Floats) -> Floats:
        """Sum values, (..., segments), for each unit."""
        if not self.has_curves:
            return values
        extra, count = self.extra_segments, len(self.name)
        sums = values[..., :count].copy()
        extra_sums = np.add.reduceat(values[..., count:], extra.firsts, axis=-1)
        sums[..., extra.unit[extra.firsts]] += extra_sums
        return sums

    def cost_per_hour(self, output_mw: Floats) -> Floats:
        """Return the cost of all units together."""
        return np.asarray(self.by_segment(output_mw) @ self.segment_cost_per_mwh)


@dataclass(frozen=True)
class Fleet:
    """What a commitment needs to know of the `Units`, in their order."""

    fuel: Texts
    is_thermal: Bools
    is_slow: Bools  # it follows the schedule; all but the last entry matter only for these
    must_run: Bools
    up_hours: Ints
    down_hours: Ints
    # (units, 3) a hot, a warm and a cold start, and the hours off from which each applies
    start_cost: Floats
    start_mmbtu: Floats
    start_after_hours: Ints
    stop_cost: Floats
    edge_mw: Floats  # the most in its first interval on, and in its last; inf leaves it to its ramp
    least_per_hour: Floats  # the cost at minimum output
    most_per_hour: Floats  # and at full output
    # Before a window: hours on, or minus the hours off; 0 where that is not given.
    initial_hours: Ints
    initial_mw: Floats  # NaN where it is not given

    @classmethod
    def none(cls) -> "Fleet":
        return cls(*[np.zeros(0)] * len(fields(cls)))  # type: ignore[arg-type]

    def chosen(self, is_chosen: Bools) -> "Fleet":
        return Fleet(*(getattr(self, one.name)[is_chosen] for one in fields(self)))


@dataclass(frozen=True)
class Plants:
    """The wind plants, or the solar plants. Each array is (plants,)."""

    name: Texts
    bus: Ints
    capacity_mw: Floats


@dataclass(frozen=True)
class PlantCosts:
    """What a system's files say that wind and solar cost, in addition to `costs.wind`.

    The mean is added to `Costs`, so that the merit order and every strategy know of it.
    """

    mean_per_mwh: float = 0.0
    name: Texts = field(default_factory=lambda: np.zeros(0, str))
    per_mwh: Floats = field(default_factory=lambda: np.zeros(0))

    def added_to(self, costs: Costs) -> Costs:
        return replace(costs, wind=costs.wind + self.mean_per_mwh)

    def above_mean(self, plants: Plants) -> Floats:
        """Return what is left of each plant's cost. One that is not named costs the mean."""
        by_name = dict(zip(self.name, self.per_mwh - self.mean_per_mwh, strict=True))
        return np.array([by_name.get(name, 0.0) for name in plants.name])


@dataclass(frozen=True)
class PlacedPlants:
    """The wind plants, each with its bus's coordinates."""

    name: Texts
    capacity_mw: Floats
    latitude: Floats
    longitude: Floats


@dataclass(frozen=True)
class Buses:
    name: Texts  # (buses,)
    latitude: Floats  # (buses,) NaN where not given
    longitude: Floats
    load_share: Floats  # (areas, buses): each area's load is shared out by its row
    nominal_mw: Floats  # (buses,) the shares of a load that is not given by area
    shunt_mw: Floats  # (buses,) a constant load in addition


@dataclass(frozen=True)
class Branches:
    """AC lines and transformers, or HVDC links. Each array is (branches,)."""

    name: Texts
    from_bus: Ints
    to_bus: Ints
    rating_mw: Floats  # inf where unlimited
    reactance: Floats  # with its tap ratio; NaN for links
    shifted_mw: Floats  # what a phase shifter would drive through it between equal angles
    least_mw: Floats  # of a link, from `from_bus` to `to_bus`; negative if it runs both ways
    # Of a link. Both apply to the signed flow at `from_bus`, as its limits do.
    efficiency: Floats
    cost_per_mwh: Floats

    @classmethod
    def plain(
        cls, name: Texts, from_bus: Ints, to_bus: Ints, rating_mw: Floats, reactance: Floats
    ) -> "Branches":
        """Make branches without phase shift, losses or costs, and with one rating both ways."""
        zeros, ones = np.zeros(len(name)), np.ones(len(name))
        return cls(name, from_bus, to_bus, rating_mw, reactance, zeros, -rating_mw, ones, zeros)

    @classmethod
    def none(cls) -> "Branches":
        buses, numbers = np.zeros(0, np.int64), np.zeros(0)
        return cls.plain(np.zeros(0, str), buses, buses, numbers, numbers)

    def first_bus_of_island(self, buses: int) -> Ints:
        """Find, for each bus, the first bus that these branches connect it to."""
        label = np.arange(buses)
        while (label[self.from_bus] != label[self.to_bus]).any():
            np.minimum.at(label, self.from_bus, label[self.to_bus])
            np.minimum.at(label, self.to_bus, label[self.from_bus])
        return label


@dataclass(frozen=True)
class UnitSeries:
    """Limits that change with time. Both series are (intervals, listed)."""

    unit: Ints
    min_mw: Series
    max_mw: Series
    is_thermal: Bools  # (listed,) its ramp rate applies too

    @classmethod
    def none(cls, load: Series) -> "UnitSeries":
        empty = replace(load, values_mw=load.values_mw[:, :0])
        return cls(np.zeros(0, np.int64), empty, empty, np.zeros(0, bool))

    def chosen(self, is_chosen: Bools) -> "UnitSeries":
        """Keep those of some units, which are numbered anew."""
        kept = is_chosen[self.unit]
        return UnitSeries(
            unit=(is_chosen.cumsum() - 1)[self.unit[kept]],
            min_mw=replace(self.min_mw, values_mw=self.min_mw.values_mw[:, kept]),
            max_mw=replace(self.max_mw, values_mw=self.max_mw.values_mw[:, kept]),
            is_thermal=self.is_thermal[kept],
        )


@dataclass(frozen=True)
class Inventory:
    """Every generator of the source, by its own name for the type and what it was taken as."""

    label: Texts
    # Such as "thermal", or "left out: out of service". Balancing decides what "storage" becomes.
    taken_as: Texts
    capacity_mw: Floats  # NaN where not known


@dataclass(frozen=True)
class System:
    units: Units
    plants: Plants
    buses: Buses
    lines: Branches
    links: Branches
    load: Series  # one column an area
    unit_series: UnitSeries
    inventory: Inventory
    roster: Roster
    fuels: Fuels
    plant_costs: PlantCosts = field(default_factory=PlantCosts)
    utc_offset: float = np.nan  # of its own series, where its format has a convention
    # (areas, buses): how each area's load error is shared out. Empty if the load is known.
    load_error_share: Floats = field(default_factory=lambda: np.zeros((0, 0)))
    # Only `read_system` gives these. A study reads its fleet in a step of its own.
    fleet: Fleet = field(default_factory=Fleet.none)
    fleet_fault: str = ""  # why it could not be read; that stops only a commitment

    @property
    def is_network(self) -> bool:
        """The copper plate is a grid of one bus, with all its plants merged."""
        return len(self.buses.name) > 1

    @property
    def has_uncertain_load(self) -> bool:
        return self.load_error_share.size > 0

    def by_plant(self, values_mw: Floats) -> Floats:
        """Give (..., plants) a column for each plant of this system. The copper plate has one."""
        return values_mw if self.is_network else values_mw.sum(axis=-1, keepdims=True)

    def without_units(self, names: Texts) -> "System":
        is_kept = ~np.isin(self.units.name, names)
        if is_kept.all():
            return self
        return replace(
            self,
            units=self.units.chosen(is_kept),
            unit_series=self.unit_series.chosen(is_kept),
            fuels=self.fuels.chosen(is_kept),
            fleet=self.fleet.chosen(is_kept) if self.fleet.fuel.size else self.fleet,
        )

    def flattened(self) -> "System":
        """Return the copper plate: one bus, no lines, and all wind and solar as one plant."""
        nowhere = np.full(1, np.nan)
        share = np.ones((len(self.buses.load_share), 1))
        shunt_mw = self.buses.shunt_mw.sum(keepdims=True)
        capacity_mw = self.plants.capacity_mw.sum(keepdims=True)
        return replace(
            self,
            units=replace(self.units, bus=np.zeros_like(self.units.bus)),
            plants=Plants(np.array([ALL_PLANTS]), np.zeros(1, np.int64), capacity_mw),
            plant_costs=PlantCosts(self.plant_costs.mean_per_mwh),
            buses=Buses(np.array(["system"]), nowhere, nowhere, share, np.ones(1), shunt_mw),
            lines=Branches.none(),
            links=Branches.none(),
            load_error_share=np.ones((min(len(self.load_error_share), 1), 1)),
        )
