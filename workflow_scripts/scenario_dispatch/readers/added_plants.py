"""The plants that `wind.plants` and `solar.plants` add to a system, and their output."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from scenario_dispatch.data.profiles import Profiles
from scenario_dispatch.data.system import Inventory, Plants
from scenario_dispatch.errors import StudyError

# The origin of a series that is made from RTS-GMLC's. Its forecasts there would not fit.
BORROWED = {"is_systems_own": False, "is_borrowed": True}
Added = Mapping[str, Mapping[str, Any]]  # as in the config: each plant's `bus` and `capacity_mw`


@dataclass(frozen=True)
class AddedPlant:
    name: str
    bus: str | None
    capacity_mw: float


class AddedPlants:
    """The added plants of both kinds. A `kind` is "wind" or "solar"."""

    def __init__(self, wind: Added | None, solar: Added | None) -> None:
        self._by_kind = {"wind": _from_config(wind), "solar": _from_config(solar)}

    def count(self, kind: str) -> int:
        return len(self._by_kind[kind])

    def after(
        self, own: Plants, kind: str, bus_names: Sequence[str], source: str, *, needed: bool
    ) -> Plants:
        """The system's `own` plants, then the added ones. If `needed`, there must be at least one.

        `source` names the system's file in messages.
        """
        # Sorted, so that the order of the config's keys changes no result.
        added = sorted(self._by_kind[kind], key=lambda plant: plant.name)
        bus_index = {name: i for i, name in enumerate(bus_names)}
        for plant in added:
            setting = f"{kind}.plants.{plant.name}"
            if plant.name in own.name:
                raise StudyError(f"{setting}: {source} has a plant of that name. Rename it.")
            if plant.bus is None:
                raise StudyError(f"{setting}.bus: must be given, such as {bus_names[0]}.")
            if plant.bus not in bus_index:
                raise StudyError(
                    f"{setting}.bus: {source} has no bus {plant.bus} in service. Give one that it "
                    f"has, such as {bus_names[0]}."
                )
        if needed and not added and not len(own.name):
            raise StudyError(
                f"{source}: has no {kind} plant, and the settings need one. Add one to the config, "
                f"as in `{kind}: {{plants: {{farm: {{bus: {bus_names[0]}, capacity_mw: 300}}}}}}`, "
                f"or leave {kind} out of `uncertain`."
            )
        return Plants(
            name=np.array(list(own.name) + [plant.name for plant in added], str),
            bus=np.array(list(own.bus) + [bus_index[str(plant.bus)] for plant in added], np.int64),
            capacity_mw=np.append(own.capacity_mw, [plant.capacity_mw for plant in added]),
        )

    def listed_in(self, inventory: Inventory) -> Inventory:
        """The inventory with a further entry for each added plant."""
        labels = list(inventory.label)
        roles = list(inventory.taken_as)
        capacities_mw = list(inventory.capacity_mw)
        for kind, plants in self._by_kind.items():
            for plant in plants:
                labels.append(f"{kind}.plants")
                roles.append(kind)
                capacities_mw.append(plant.capacity_mw)
        return Inventory(np.array(labels), np.array(roles), np.array(capacities_mw))


def profiles_like(reference: Profiles, plants: Plants) -> Profiles:
    """Give plants that have no series the capacity factors of the reference's plants, in turn."""
    reference_plant = np.arange(len(plants.name)) % len(reference.name)
    capacity_factors = reference.output.values_mw / reference.capacity_mw
    values_mw = capacity_factors[:, reference_plant] * plants.capacity_mw
    return replace(
        reference,
        output=replace(reference.output, values_mw=values_mw).with_origin(**BORROWED),
        name=plants.name,
        capacity_mw=plants.capacity_mw,
        series=reference_plant,
        quantity=reference.quantity[reference_plant],
    )


def _from_config(added: Added | None) -> list[AddedPlant]:
    return [
        AddedPlant(
            name, None if plant.get("bus") is None else str(plant["bus"]), plant["capacity_mw"]
        )
        for name, plant in (added or {}).items()
    ]
