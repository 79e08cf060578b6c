"""Two-bus systems in each format, with 100 MW of load and a small wind farm at bus 2."""

import numpy as np

import scenario_dispatch as sd
from scenario_dispatch.commitment.limits import scheduled
from scenario_dispatch.readers.formats import open_system
from support.commitments import exact_schedule
from support.system_files import series_csv

DAY = "2020-07-02"
FARM = {"farm": {"bus": "2", "capacity_mw": 30}}
HEADINGS = (
    "GEN UID,Bus ID,Unit Type,Fuel,PMax MW,PMin MW,Ramp Rate MW/Min,Fuel Price $/MMBTU,HR_avg_0,"
    "Min Up Time Hr,Min Down Time Hr,Start Heat Cold MBTU,Output_pct_0,Output_pct_1,HR_incr_1"
)
WIND_MW = 8 + 4 * np.sin(np.arange(96) ** 2)


def unit(name, bus=1, kind="STEAM", mw=200, least=40, price=2, rates=(1e4, 1e4), up=4, down=4):
    """A row of gen.csv. `rates` are its average and incremental heat rates in Btu/kWh."""
    curve = f"{least / mw},1,{rates[1]}"
    return f"{name},{bus},{kind},,{mw},{least},5,{price},{rates[0]},{up},{down},100,{curve}"


def folder_of(folder, *units, rating=500, **more):
    """Write a system in the RTS-GMLC layout. `more` gives the lines of further files by name."""
    files = {
        "gen": [HEADINGS, *units, "farm,2,WIND,Wind,17,0"],
        "bus": ["Bus ID,Area,MW Load", "1,A,0", "2,A,100"],
        "branch": ["UID,From Bus,To Bus,X,Cont Rating", f"L1,1,2,0.1,{rating}"],
        "series": [series_csv({"A": np.full(96, 100.0), "farm": WIND_MW})],
        "timeseries_pointers": [
            "Simulation,Category,Object,Parameter,Data File",
            "REAL_TIME,Area,A,MW Load,series.csv",
            "REAL_TIME,Generator,farm,PMax MW,series.csv",
        ],
    }
    folder.mkdir(exist_ok=True)
    for name, lines in (files | more).items():
        (folder / f"{name}.csv").write_text("\n".join(lines) + "\n")
    return folder


def case_of(folder, max_mw=(200,), costs=("2 0 0 2 30 0",), after="", more=""):
    """Write a MATPOWER case. `more` continues each row of `gen`, and `after` ends the file."""
    gen = "; ".join(f"1 0 0 0 0 1 100 1 {mw} 0 {more}" for mw in max_mw)
    (folder / "grid.m").write_text(
        "function mpc = grid\nmpc.baseMVA = 100;\n"
        "mpc.bus = [1 3 0 0 0; 2 1 150 0 0];\n"
        "mpc.branch = [1 2 0 0.1 0 500 0 0 0 0 1];\n"
        f"mpc.gen = [{gen}];\nmpc.gencost = [{'; '.join(costs)}];\n{after}\n"
    )
    return folder / "grid.m"


def read(path, **options):
    plants = FARM if path.suffix else None
    return sd.read_system(path, interval_minutes=60, plants=plants, **options)


def window_of(path, committed=False, **options):
    """One day's window. If `committed`, the window after the commitment, and the schedule."""
    system = read(path, **options)
    source = open_system(path, FARM if path.suffix else None)
    wind = source.wind(60)
    window = sd.make_window(system, wind, DAY, 1)
    if not committed:
        return window
    if system.fleet_fault:
        raise sd.StudyError(system.fleet_fault)
    schedule = exact_schedule(window)
    return scheduled(window, schedule), schedule


def perfect(window, costs=None, **options):
    """Dispatch the window with perfect foresight."""
    model = sd.make_error_model(window, "fixed")
    return sd.simulate(window, model, sd.make_strategy("perfect"), costs, **options)
