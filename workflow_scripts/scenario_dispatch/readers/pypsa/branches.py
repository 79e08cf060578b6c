"""Reads the lines and transformers, and the links between electric buses."""

from dataclasses import replace

import numpy as np

from scenario_dispatch.common.arrays import Floats
from scenario_dispatch.data.system import Branches
from scenario_dispatch.readers.pypsa.buses import BusTable
from scenario_dispatch.readers.pypsa.components import OF_COMMITMENT, Components
from scenario_dispatch.readers.pypsa.network import Network

LEAST_LINK_EFFICIENCY = 0.8  # a link that loses more converts energy, as a power plant does
OF_BRANCH = (
    *("bus0", "bus1", "x", "r", "g", "b", "num_parallel", "s_max_pu", "v_ang_min"),
    *("tap_ratio", "tap_side", "tap_position", "phase_shift", "model"),
)


def read_topology(network: Network, buses: BusTable) -> Branches:
    """The lines and then the transformers, without their limits and reactances."""
    lines, transformers = _passive(network)
    # A line and a transformer may share a name.
    name = np.append(lines.name, [f"transformer {one}" for one in transformers.name.tolist()])
    from_bus, to_bus = (
        np.append(buses.index(lines, end), buses.index(transformers, end))
        for end in ("bus0", "bus1")
    )
    unknown = np.full(len(name), np.nan)
    return Branches.plain(name.astype(str), from_bus, to_bus, unknown, unknown)


def read_lines(network: Network, buses: BusTable) -> Branches:
    lines, transformers = both = _passive(network)
    for table in both:
        table.require_only(OF_BRANCH)
    rating_mw = np.concatenate([_rating_mw(table) for table in both])
    reactance = np.concatenate([_reactance(table, buses) for table in both])
    shift_radians = np.radians(np.append(np.zeros(len(lines)), transformers.steady("phase_shift")))
    return replace(
        read_topology(network, buses),
        rating_mw=rating_mw,
        least_mw=-rating_mw,
        reactance=reactance,
        shifted_mw=-shift_radians / reactance,  # PyPSA's reactances are per unit of 1 MVA
    )


def read_links(network: Network, buses: BusTable) -> Branches:
    """Those of the stores are not among them."""
    processes = network.components("Process")
    processes.refuse(
        processes.nominal > 0,
        "converts energy, which is not modelled. Remove it, or write it as a generator or a link.",
    )
    links = network.components("Link").built()
    is_of_store = [np.isin(links.texts(end), buses.of_stores) for end in ("bus0", "bus1")]
    links = links.chosen(~np.any(is_of_store, axis=0))
    from_bus, to_bus = buses.index(links, "bus0"), buses.index(links, "bus1")
    least_mw, most_mw = link_limits_mw(links)
    efficiency = links.steady("efficiency")
    links.refuse(
        (efficiency < LEAST_LINK_EFFICIENCY) | (efficiency > 1),
        f"has an efficiency outside {LEAST_LINK_EFFICIENCY} to 1, so it converts energy, which is "
        "not modelled. Write a power plant as a generator, with its fuel in its marginal_cost.",
    )
    plain = Branches.plain(links.name, from_bus, to_bus, most_mw, np.full(len(links), np.nan))
    cost_per_mwh = links.steady("marginal_cost")
    return replace(plain, least_mw=least_mw, efficiency=efficiency, cost_per_mwh=cost_per_mwh)


def link_limits_mw(links: Components) -> tuple[Floats, Floats]:
    """The least and the most that each draws from its bus0. Anything unmodelled is refused."""
    further = [
        name for name in links.static.columns if name.startswith("bus") and name[3:].isdigit()
    ]
    for end in sorted({*further} - {"bus0", "bus1"}):
        links.refuse(
            links.texts(end) != "",
            f"has a {end}. Links with more than two ends are not modelled. Remove it, or write it "
            "as a generator.",
        )
    # Such as efficiency2, which has no effect without its bus.
    of_ends = [name for name in links.defaults.index if name[-1].isdigit()]
    read = ("p_min_pu", "p_max_pu", "efficiency", "marginal_cost", "cyclic_delay")
    links.require_only((*read, *of_ends, *OF_COMMITMENT))
    least, most = links.steady("p_min_pu"), links.steady("p_max_pu")
    links.refuse(least > most, "has a p_min_pu above its p_max_pu. Correct one.")
    # A link may have an infinite capacity.
    return (
        np.where(least == 0, 0.0, links.nominal) * least,
        np.where(most == 0, 0.0, links.nominal) * most,
    )


def _passive(network: Network) -> list[Components]:
    tables = [network.components(kind).built() for kind in ("Line", "Transformer")]
    return [one.chosen(one.texts("bus0") != one.texts("bus1")) for one in tables]


def _rating_mw(table: Components) -> Floats:
    share = table.steady("s_max_pu")
    table.refuse(share <= 0, "has an s_max_pu of 0 or less. To take it out, set active to False.")
    return table.nominal * share


def _reactance(table: Components, buses: BusTable) -> Floats:
    is_dc = buses.is_dc[buses.index(table, "bus0")]
    reactance = np.where(is_dc, table.steady("r_pu_eff"), table.steady("x_pu_eff"))
    is_wrong = (reactance == 0) | ~np.isfinite(reactance)
    fix = "above 0 and finite, because DC power flow divides by it. Give it one, or a type."
    table.refuse(is_wrong & ~is_dc, f"needs an x {fix}")
    table.refuse(
        is_wrong & is_dc,
        f"needs an r {fix} If it is an AC line, call the carrier of its buses AC.",
    )
    return reactance
