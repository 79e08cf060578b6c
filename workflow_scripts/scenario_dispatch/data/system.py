"""The power system: units, wind plants, network, load and penalties."""

from dataclasses import dataclass, field, fields, replace
from functools import cached_property

import numpy as np

from scenario_dispatch.common.arrays import Bools, Floats, Ints, Texts
from scenario_dispatch.data.series import Series
from scenario_dispatch.errors import StudyError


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
            if (value is not None or one.name != "reserve") and not 0 <= value < np.inf:
                raise StudyError(f"costs.{one.name}: must be 0 or more $/MWh, not {value}.")


@dataclass(frozen=True)
class Segments:
    """The segments of convex cost curves after each unit's first, by unit and then by output."""

    unit: Ints
    start_mw: Floats
    width_mw: Floats
    cost_per_mwh: Floats

    @classmethod
    def none(cls) -> "Segments":
        return cls(np.zeros(0, np.int64), *np.zeros((3, 0)))

    @cached_property
    def firsts(self) -> Ints:
        """Where each unit's segments begin."""
        return np.unique(self.unit, return_index=True)[1]


@dataclass(frozen=True)
class Units:
    """The units dispatched in the first stage. Each array is (units,)."""

    name: Texts
    bus: Ints
    min_mw: Floats
    max_mw: Floats
    ramp_mw_per_minute: Floats
    cost_per_mwh: Floats  # from zero output, until any further segment starts
    extra_segments: Segments = field(default_factory=Segments.none)

    @cached_property
    def segment_cost_per_mwh(self) -> Floats:
        """Of each unit's first segment, and then of the further ones."""
        return np.append(self.cost_per_mwh, self.extra_segments.cost_per_mwh)

    @cached_property
    def surcharge_per_mwh(self) -> Floats:
        """What each further segment costs above its unit's first."""
        return self.extra_segments.cost_per_mwh - self.cost_per_mwh[self.extra_segments.unit]

    def by_segment(self, output_mw: Floats) -> Floats:
        """From (..., units) to (..., segments). Each unit fills its segments in order."""
        if not (segments := self.extra_segments).unit.size:
            return output_mw
        first_mw, curved = output_mw.copy(), segments.unit[segments.firsts]
        first_mw[..., curved] = np.minimum(
            first_mw[..., curved], segments.start_mw[segments.firsts]
        )
        rest_mw = np.maximum(output_mw[..., segments.unit] - segments.start_mw, 0.0)
        return np.concatenate([first_mw, np.minimum(rest_mw, segments.width_mw)], axis=-1)

    def by_unit(self, values: Floats) -> Floats:
        """From (..., segments) to each unit's sum."""
        if not (segments := self.extra_segments).unit.size:
            return values
        sums, rest = values[..., : len(self.name)].copy(), values[..., len(self.name) :]
        sums[..., segments.unit[segments.firsts]] += np.add.reduceat(rest, segments.firsts, axis=-1)
        return sums

    def cost_per_hour(self, output_mw: Floats) -> Floats:
        """Of all units together."""
        return np.asarray(self.by_segment(output_mw) @ self.segment_cost_per_mwh)


@dataclass(frozen=True)
class Fleet:
    """What a commitment needs to know of the `Units`, in their order."""

    fuel: Texts
    is_thermal: Bools
    is_slow: Bools  # it follows the schedule; the other entries matter only for these
    up_hours: Ints
    down_hours: Ints
    start_cost: Floats
    # The cost curve from minimum to full output, (units, points). A short one repeats its end.
    curve_mw: Floats
    curve_per_hour: Floats
    # Before a window: hours on, or minus the hours off; 0 where that is not given.
    initial_hours: Ints
    initial_mw: Floats


@dataclass(frozen=True)
class Plants:
    """The wind plants. Each array is (plants,)."""

    name: Texts
    bus: Ints
    capacity_mw: Floats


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
    nominal_mw: Floats  # (buses,) by which a load that knows no areas is shared out
    shunt_mw: Floats  # (buses,) a steady load besides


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

    @classmethod
    def plain(
        cls, name: Texts, from_bus: Ints, to_bus: Ints, rating_mw: Floats, reactance: Floats
    ) -> "Branches":
        """Without phase shift, and with one rating for both ways."""
        return cls(name, from_bus, to_bus, rating_mw, reactance, np.zeros(len(name)), -rating_mw)

    @classmethod
    def none(cls) -> "Branches":
        buses, numbers = np.zeros(0, np.int64), np.zeros(0)
        return cls.plain(np.zeros(0, str), buses, buses, numbers, numbers)

    def first_bus_of_island(self, buses: int) -> Ints:
        """For each bus, the first one that these branches connect it to."""
        label = np.arange(buses)
        while (label[self.from_bus] != label[self.to_bus]).any():
            np.minimum.at(label, self.from_bus, label[self.to_bus])
            np.minimum.at(label, self.to_bus, label[self.from_bus])
        return label


@dataclass(frozen=True)
class UnitSeries:
    """Limits that change with time, for hydro and solar. Both series are (intervals, listed)."""

    unit: Ints
    min_mw: Series
    max_mw: Series

    @classmethod
    def none(cls, load: Series) -> "UnitSeries":
        empty = replace(load, values_mw=load.values_mw[:, :0])
        return cls(np.zeros(0, np.int64), empty, empty)


@dataclass(frozen=True)
class Inventory:
    """Every generator of the source, by its own name for the type and what it was taken as."""

    label: Texts
    taken_as: Texts  # such as "thermal", or "left out: out of service"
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
    is_network: bool
    # (areas, buses): how the error of each area's load is shared out. None, if the load is known.
    load_error_share: Floats = field(default_factory=lambda: np.zeros((0, 0)))
    # Warnings about its costs, which the report repeats at its head.
    doubts: Texts = field(default_factory=lambda: np.zeros(0, str))

    def flattened(self) -> "System":
        """The copper plate: one bus, no lines, and all wind and solar as one plant."""
        nowhere, share = np.full(1, np.nan), np.ones((len(self.buses.load_share), 1))
        shunt_mw = self.buses.shunt_mw.sum(keepdims=True)
        capacity_mw = self.plants.capacity_mw.sum(keepdims=True)
        return replace(
            self,
            units=replace(self.units, bus=np.zeros_like(self.units.bus)),
            plants=Plants(np.array(["wind"]), np.zeros(1, np.int64), capacity_mw),
            buses=Buses(np.array(["system"]), nowhere, nowhere, share, np.ones(1), shunt_mw),
            lines=Branches.none(),
            links=Branches.none(),
            is_network=False,
            load_error_share=np.ones((min(len(self.load_error_share), 1), 1)),
        )
