"""Each unit's rate of CO₂: that of its carrier, which is for a MWh of fuel, over its efficiency."""

from collections.abc import Sequence

import numpy as np
import pandas as pd

from scenario_dispatch.common.arrays import Floats
from scenario_dispatch.data.fuels import Fuels
from scenario_dispatch.errors import StudyError
from scenario_dispatch.readers.pypsa.components import Components
from scenario_dispatch.readers.pypsa.generators import kinds_of


def read_fuels(
    carriers: Components,
    generators: Components,
    reservoirs: Components,
    plants: Sequence[Components],
) -> Fuels:
    """Of the generators that are units, and then of the reservoirs."""
    name = np.append(generators.label, reservoirs.label)
    try:
        rates = _tonnes_per_mwh(carriers, generators, plants)
    except StudyError as error:
        return Fuels.without_rates(name, str(error))
    tonnes_per_mwh = np.append(rates, np.zeros(len(reservoirs)))[None]
    return Fuels(name, np.zeros_like(tonnes_per_mwh), tonnes_per_mwh, np.zeros(len(name)))


def _tonnes_per_mwh(
    carriers: Components, generators: Components, plants: Sequence[Components]
) -> Floats:
    by_carrier = pd.Series(carriers.steady("co2_emissions"), carriers.name)
    if not by_carrier.any():  # 0 is PyPSA's default, so it says nothing
        raise StudyError(f"{carriers.source}: no carrier has co2_emissions. Give them.")

    def of_fuel(table: Components) -> Floats:
        return np.asarray(by_carrier.reindex(table.texts("carrier")))

    for table in plants:
        has_rate = np.nan_to_num(of_fuel(table)) != 0
        table.refuse(has_rate, "has co2_emissions, but only units' are counted. Set them to 0.")
    is_unknown = np.isnan(of_fuel(generators)) & (kinds_of(generators) == "thermal")
    generators.refuse(is_unknown, "has a carrier that is not among the carriers. Add it there.")
    rates = np.nan_to_num(of_fuel(generators))
    emitting = generators.chosen(rates != 0)
    efficiency = emitting.steady("efficiency")
    emitting.refuse(efficiency <= 0, "has an efficiency of 0 or less. Correct it.")
    rates[rates != 0] /= efficiency
    return rates
