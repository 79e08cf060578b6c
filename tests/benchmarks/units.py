"""What cost curves and a commitment on the network cost."""

import tempfile

import numpy as np

import scenario_dispatch as sd
from benchmarks.common import COSTS, target, timed
from benchmarks.studies import run_study
from scenario_dispatch.commitment.outlook import Outlook
from scenario_dispatch.commitment.solving import commit
from scenario_dispatch.readers.formats import open_system


def segments():
    seconds = []
    for curves in ("average", "segments"):
        with tempfile.TemporaryDirectory() as folder:
            seconds.append(run_study(folder, "--config", f"system={{cost_curves: {curves}}}"))
    print("The default study with `cost_curves: segments`")
    target(f"{seconds[1]:.1f} s against {seconds[0]:.1f}", seconds[1] / seconds[0], at_most=2)


def commitment():
    source, wind, seconds = open_system(None), sd.read_wind(), []
    window = sd.make_window(sd.read_system(network="dc"), wind, "2020-07-08")
    print("The default week's commitment, dispatched on the network with perfect foresight")
    for network in ("copper-plate", "dc"):
        system = sd.read_system(network=network)
        ahead = source.day_ahead("load"), source.day_ahead("wind")
        outlook = Outlook.of(system, wind, source.fleet(system.units, False), *ahead)
        taken, schedule = timed(commit, system, outlook, COSTS, "2020-07-08", 7)
        seconds.append(taken)
        lines, plate = (
            _unserved_mwh(schedule.applied_to(one))
            for one in (window, sd.make_window(system.flattened(), wind, "2020-07-08"))
        )
        print(f"  committed on {network}: {lines:.1f} MWh shed, and {plate:.1f} without the lines")
    target("MWh shed because of the lines", lines - plate, at_most=1e-3)
    target(f"{seconds[1]:.0f} s against {seconds[0]:.0f}", seconds[1] / seconds[0], at_most=3)


def _unserved_mwh(window):
    run = sd.simulate(window, sd.make_error_model(window, "fixed"), sd.make_strategy("perfect"))
    return np.sum(run.unserved_mw) * window.hours
