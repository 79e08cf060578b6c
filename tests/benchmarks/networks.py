"""PyPSA networks of Germany and Nigeria, beside PyPSA's own optimisation."""

import logging
import os
from pathlib import Path

import scenario_dispatch as sd
from benchmarks.common import target, timed, with_peak_mb
from scenario_dispatch.error_models.model import ErrorModel
from support.pypsa_networks import optimum, perfect, pypsa, solved, window_of


def _network(name):
    logging.disable(logging.WARNING)
    return pypsa.Network(Path(os.environ["NETWORK_SAMPLES"], name))


def _germany():
    """With the limits of PyPSA's own example, under which no load is shed."""
    n = _network("scigrid-de.nc")
    n.lines["s_max_pu"] = 0.7
    n.lines.loc[["316", "527", "602"], "s_nom"] = 1200
    return n


def _nigeria():
    """With the wind of config/pypsa.yaml, and each hour weighted as an hour."""
    n = _network("elec_s_10_ec.nc")
    built = [f"{bus} onwind" for bus in ("NG0 0", "NG0 1", "NG0 8", "NG1 0")]
    n.generators.loc[built, "p_nom"] = [1000, 1000, 1000, 200]
    n.snapshot_weightings.loc[:, :] = 1
    return n


def _seconds_in_pypsa():
    return timed(lambda: solved(_germany()))[0]


def _seconds(strategy, size):
    def dispatch():
        window = window_of(_germany(), "2011-01-01")
        # The day has no history to fit, so the total's error is given, and shared by capacity.
        share = window.capacity_mw / window.capacity_mw.sum()
        model = ErrorModel.of_total(4.0, 0.0, 1000.0).split_among_plants(share[None])
        balancing = {"fast_units": ["Gas", "Oil"]}
        sd.simulate(window, model, sd.make_strategy(strategy, size), balancing=balancing)

    return timed(dispatch)[0]


def _has_samples():
    if "NETWORK_SAMPLES" not in os.environ:
        print("  skipped, because NETWORK_SAMPLES names no folder")
    return "NETWORK_SAMPLES" in os.environ


def scigrid():
    print("A day of SciGRID with its storage, from the file: seconds and peak MB")
    if not _has_samples():
        return
    their_seconds, their_mb = with_peak_mb(_seconds_in_pypsa)
    print(f"  PyPSA: {their_seconds:.1f} s, {their_mb:.0f} MB")
    for cell in (("perfect", None), ("mc", 5), ("tail", 5)):
        seconds, mb = with_peak_mb(_seconds, *cell)
        ratios = f"{seconds / their_seconds:.1f} and {mb / their_mb:.2f} times PyPSA's"
        print(f"  {cell[0]}: {seconds:.1f} s, {mb:.0f} MB, which is {ratios}", flush=True)


def pypsa_optimum():
    print("The cost of `perfect` above PyPSA's optimum")
    if not _has_samples():
        return
    for read, day, days in ((_germany, "2011-01-01", 1), (_nigeria, "2018-01-01", 364)):
        for has_storage in (False, True):
            n = read()
            if not has_storage:
                n.remove("StorageUnit", n.storage_units.index)
            run, theirs = perfect(window_of(n, day, days), {"fast_units": False}), optimum(n)
            print(f"  {read.__name__[1:]}: ${run.total_cost:,.0f} against ${theirs:,.0f}")
            percent = 100 * (run.total_cost / theirs - 1)
            if has_storage:
                print(f"  with storage, in per cent: {percent:.3g}", flush=True)
            else:
                target("without storage, in per cent", abs(percent), at_most=0.2)
