"""Sorts the generators by what they are taken as, and reads those that are dispatched."""

import re
from dataclasses import dataclass

import numpy as np

from scenario_dispatch.common.arrays import Bools, Floats, Texts
from scenario_dispatch.data.cost_curves import Curve
from scenario_dispatch.data.system import Units
from scenario_dispatch.readers.plausibility import check_costs
from scenario_dispatch.readers.pypsa.buses import BusTable
from scenario_dispatch.readers.pypsa.components import OF_COMMITMENT, Components
from scenario_dispatch.readers.pypsa.network import Network
from scenario_dispatch.readers.unit_kinds import classify

SHEDDING = re.compile(r"load|(load )?shed(ding)?|lost load|unserved( \w+)?|voll", re.IGNORECASE)
# Whatever its carrier, a generator this dear sheds load if it is huge, or in kW as PyPSA's own is.
SHEDDING_PER_MWH = 1000
SHEDDING_MW = 1e6
SHEDDING_SIGN = 0.001
ROUNDING_PU = 1e-6
OF_UNIT = (
    *("bus", "p_min_pu", "p_max_pu", "marginal_cost", "marginal_cost_quadratic", "efficiency"),
    *("ramp_limit_up", "ramp_limit_down", "committable", *OF_COMMITMENT),
)


def sheds_load(generators: Components) -> Bools:
    words = [re.sub(r"[\W_]+", " ", one).strip() for one in generators.texts("carrier").tolist()]
    is_named = np.array([bool(SHEDDING.fullmatch(one)) for one in words], bool)
    sign = generators.steady("sign")
    is_dear = generators.series("marginal_cost").min(axis=0) >= SHEDDING_PER_MWH * sign
    is_stand_in = (sign == SHEDDING_SIGN) | (generators.nominal >= SHEDDING_MW)
    return np.asarray((sign > 0) & (is_named | (is_dear & is_stand_in)))


def kinds_of(generators: Components) -> Texts:
    """Each is "wind", "solar", "hydro" or "thermal", by its carrier and never by its name."""
    labels = [[re.sub(r"\d+", " ", carrier)] for carrier in generators.texts("carrier").tolist()]
    kinds = classify(labels, np.ones(len(labels), bool), generators.nominal, generators.source)
    return np.where(np.isin(kinds, ("wind", "solar", "hydro")), kinds, "thermal")


def available_pu(generators: Components) -> Floats:
    """(snapshots, generators)"""
    generators.refuse(np.isinf(generators.nominal), "has an infinite p_nom. Give its capacity.")
    most = generators.series("p_max_pu")
    is_wrong = ((most < -ROUNDING_PU) | np.isinf(most)).any(axis=0)
    generators.refuse(is_wrong, "has a p_max_pu that is negative or infinite. Correct it.")
    return np.maximum(most, 0.0)


@dataclass(frozen=True)
class Dispatched:
    """Units of one kind of component. Their limits are (snapshots, units)."""

    table: Components
    units: Units
    lower_mw: Floats  # whether or not it is committed
    upper_mw: Floats
    curves: list[Curve]

    @property
    def has_series(self) -> Bools:
        varies = (self.upper_mw != self.upper_mw[0]).any(axis=0)
        return np.asarray(varies | self.lower_mw.any(axis=0))


def read_generators(table: Components, network: Network, buses: BusTable) -> Dispatched:
    """`table` has the generators that are units, and so no wind."""
    bus = buses.index(table)
    table.require_only(OF_UNIT)
    upper_mw = available_pu(table) * table.nominal
    lower_mw = table.series("p_min_pu") * table.nominal
    table.refuse(
        (lower_mw < 0).any(axis=0),
        "has a negative p_min_pu. Generators that draw power are not modelled. Set it to 0, and "
        "give the power that it draws as a load.",
    )
    is_crossed = (lower_mw > upper_mw + ROUNDING_PU * table.nominal).any(axis=0)
    is_committable = table.flags("committable")
    table.refuse(is_crossed & ~is_committable, "has a p_min_pu above its p_max_pu. Correct one.")

    max_mw = upper_mw.max(axis=0)
    linear, quadratic = table.steady("marginal_cost"), table.steady("marginal_cost_quadratic")
    table.refuse(quadratic < 0, "has a negative marginal_cost_quadratic. Give 0 or more.")
    table.refuse(np.isinf(linear), "has an infinite marginal_cost. Correct it.")
    stand_by = np.zeros(len(table))
    stand_by[is_committable] = table.chosen(is_committable).steady("stand_by_cost")
    cost_per_mwh = linear + quadratic * max_mw + stand_by / np.where(max_mw > 0, max_mw, np.inf)
    check_costs(
        np.abs(cost_per_mwh),
        (kinds_of(table) == "thermal") & (max_mw > 0),
        max_mw,
        lambda i: f"{table.source}: Generator {str(table.name[i])!r}",
        "Give each marginal_cost for a MWh, in dollars or euros.",
    )
    units = Units(
        name=table.name,
        bus=bus,
        min_mw=np.minimum(lower_mw.min(axis=0), max_mw),
        max_mw=max_mw,
        ramp_mw_per_minute=_ramp_mw_per_minute(table, network),
        cost_per_mwh=cost_per_mwh,
    )
    curves = [cost_curve(*terms) for terms in zip(stand_by, linear, quadratic, strict=True)]
    return Dispatched(
        table, units, np.minimum(lower_mw, upper_mw) * ~is_committable, upper_mw, curves
    )


def cost_curve(stand_by: float, linear: float, quadratic: float) -> Curve:
    corners_mw = None if quadratic else np.zeros(0)
    return Curve(lambda mw: stand_by + linear * mw + quadratic * mw**2, corners_mw)


def _ramp_mw_per_minute(table: Components, network: Network) -> Floats:
    """PyPSA's limits are shares of p_nom, from one snapshot to the next."""
    up, down = table.steady("ramp_limit_up"), table.steady("ramp_limit_down")
    whole = table.series("p_max_pu").max(axis=0)
    up, down = (np.where(limit < whole, limit, np.inf) for limit in (up, down))
    table.refuse(
        ~np.isclose(up, down),
        "has a ramp_limit_up that differs from its ramp_limit_down. A unit has one ramp rate here, "
        "so give both the same value.",
    )
    table.refuse(up < 0, "has a negative ramp limit. Give a share of p_nom.")
    if np.isinf(up).all():
        return up
    return up * table.nominal / network.snapshots.minutes
