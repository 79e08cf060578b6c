"""Reads the units' rates of CO₂ in `gen.csv`."""

import numpy as np

from scenario_dispatch.common.arrays import Bools, Texts
from scenario_dispatch.data.fuels import Fuels
from scenario_dispatch.data.system import Units
from scenario_dispatch.errors import StudyError
from scenario_dispatch.readers.masks import first_true
from scenario_dispatch.readers.rts_gmlc.heat_rates import POSSIBLE_BTU_PER_KWH, HeatRates
from scenario_dispatch.readers.table import Table

CO2_RATE = "Emissions CO2 Lbs/MMBTU"
TONNES_PER_POUND = 0.45359237e-3
MOST_OUTPUT_PU = 1.5  # a point beyond this cannot be a share of the capacity


def read_fuels(table: Table, used: Bools, thermal: Bools, name: Texts, units: Units) -> Fuels:
    """The fuels of the `used` rows, from which `units` were read, and which `name` names.

    No cost depends on the rates. So if one of them is missing or bad, the system just has none.
    """
    can_run = thermal.copy()
    can_run[used] &= units.max_mw > 0
    if can_run.any() and not table.has(CO2_RATE):
        return Fuels.without_rates(name, f"{table.source}: has no column '{CO2_RATE}'. Add it.")
    try:
        return _with_rates(table, used, can_run, name, units)
    except StudyError as error:
        return Fuels.without_rates(name, str(error))


def _with_rates(table: Table, used: Bools, can_run: Bools, name: Texts, units: Units) -> Fuels:
    tonnes_per_mmbtu = np.zeros(len(table))
    if can_run.any():
        tonnes_per_mmbtu[can_run] = table.required(CO2_RATE, can_run)[can_run] * TONNES_PER_POUND
    emits = tonnes_per_mmbtu > 0
    heat_rates = HeatRates(table, emits)
    _check_heat_rates(table, heat_rates, emits)

    start_pu, btu_per_kwh = heat_rates.segments()
    return Fuels(
        name=name,
        start_mw=np.where(emits, start_pu, 0.0)[:, used] * units.max_mw,
        tonnes_per_mwh=np.where(emits, tonnes_per_mmbtu * btu_per_kwh / 1000, 0.0)[:, used],
        tonnes_per_mmbtu=tonnes_per_mmbtu[used],
    )


def _check_heat_rates(table: Table, heat_rates: HeatRates, emits: Bools) -> None:
    least, most = POSSIBLE_BTU_PER_KWH
    btu_per_kwh = heat_rates.average_btu_per_kwh()
    if (is_impossible := emits & ((btu_per_kwh < least) | (btu_per_kwh > most))).any():
        row = first_true(is_impossible)
        raise table.error(
            row, f"it emits CO₂, but its heat rate is {btu_per_kwh[row]:,.6g}. Give it in Btu/kWh."
        )
    if (is_beyond := emits & (heat_rates.last_output_pu > MOST_OUTPUT_PU)).any():
        raise table.error(
            first_true(is_beyond),
            "its 'Output_pct' goes far above 1. Give each as a share of 'PMax MW', such as 0.4.",
        )
