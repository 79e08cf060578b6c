"""What ten times the days, the units and N cost."""

from dataclasses import astuple, replace

import numpy as np

from benchmarks.common import Bench, target, with_peak_mb
from scenario_dispatch.data.fuels import Fuels
from scenario_dispatch.data.system import Units


def _seconds(days, size, copies):
    def larger(system, wind):
        fields = ("bus", "min_mw", "max_mw", "ramp_mw_per_minute", "cost_per_mwh")
        tiled = {name: np.tile(getattr(system.units, name), copies) for name in fields}
        units = Units(name=np.arange(len(tiled["bus"])).astype(str), **tiled)
        load = replace(system.load, values_mw=system.load.values_mw * copies)
        fuels = Fuels(*(np.tile(one, copies) for one in astuple(system.fuels)[:-1]))
        return replace(system, units=units, load=load, fuels=fuels), wind.scaled(copies)

    bench = Bench(days, change=larger)
    strategy = bench.strategy("mc", size)
    # As long a measurement for few days as for many, so that a busy moment weighs on both alike.
    runs = [bench.milliseconds(strategy) for _ in range(350 // days)]
    return np.mean(runs) * len(bench.window.time) / 1000


def scaling():
    seconds, mb = with_peak_mb(_seconds, 7, 50, 1)
    print(f"MC at N = 50, 96 units, 7 days: {seconds:.2f} s, {mb:.0f} MB")
    longer, longer_mb = with_peak_mb(_seconds, 70, 50, 1)
    target("time at 10 times the days", longer / seconds, at_most=13)
    target("memory at 10 times the days", longer_mb / mb, at_most=1.2)
    for label, size, copies in (("the units", 50, 10), ("N", 500, 1)):
        more, more_mb = with_peak_mb(_seconds, 7, size, copies)
        print(f"  10 times {label}: {more / seconds:.1f} × time, {more_mb / mb:.2f} × memory")
