"""`wind.plants` and `solar.plants`, and the output of plants that have no series."""

from collections.abc import Mapping, Sequence
from dataclasses import replace
from typing import Any

import numpy as np

from scenario_dispatch.data.profiles import Profiles
from scenario_dispatch.data.system import Inventory, Plants
from scenario_dispatch.errors import StudyError

Added = Mapping[str, Mapping[str, Any]]  # each plant's `bus` and `capacity_mw`, by name


def with_added(
    own: Plants, added: Added, buses: Sequence[str], source: str, key: str = "wind"
) -> Plants:
    added = dict(sorted(added.items()))  # so that the order of a config's keys changes nothing
    index = {name: i for i, name in enumerate(buses)}
    for name, plant in added.items():
        if name in own.name:
            raise StudyError(f"{key}.plants.{name}: {source} has a plant of that name. Rename it.")
        if str(plant["bus"]) not in index:
            raise StudyError(
                f"{key}.plants.{name}.bus: {source} has no bus {plant['bus']} in service. Give one "
                f"that it has, such as {buses[0]}."
            )
    return Plants(
        np.array([*own.name, *added], str),
        np.array([*own.bus, *(index[str(plant["bus"])] for plant in added.values())], np.int64),
        np.array([*own.capacity_mw, *(plant["capacity_mw"] for plant in added.values())], float),
    )


def required(plants: Plants, buses: Sequence[str], source: str, key: str) -> Plants:
    if not len(plants.name):
        raise StudyError(
            f"{source}: has no {key} plant, and the settings need one. Add one to the config, "
            f"as in `{key}: {{plants: {{farm: {{bus: {buses[0]}, capacity_mw: 300}}}}}}`, "
            f"or leave {key} out of `uncertain`."
        )
    return plants


def listed_with(inventory: Inventory, added: Added, key: str = "wind") -> Inventory:
    return Inventory(
        np.array([*inventory.label, *[f"{key}.plants"] * len(added)]),
        np.array([*inventory.taken_as, *[key] * len(added)]),
        np.array([*inventory.capacity_mw, *(plant["capacity_mw"] for plant in added.values())]),
    )


def borrowed(lender: Profiles, plants: Plants) -> Profiles:
    """The plants take the lender's capacity factors in turn."""
    turn = np.arange(len(plants.name)) % len(lender.name)
    values_mw = (lender.output.values_mw / lender.capacity_mw)[:, turn] * plants.capacity_mw
    output = replace(lender.output, values_mw=values_mw)
    return replace(
        lender,
        output=output,
        name=plants.name,
        capacity_mw=plants.capacity_mw,
        series=turn,
        quantity=lender.quantity[turn],
    )
