"""A three-bus system in the RTS-GMLC layout, written to disk."""

from itertools import zip_longest
from pathlib import Path

import numpy as np

from support.site_files import gusts

GEN = """\
GEN UID,Bus ID,Unit Type,Category,PMax MW,PMin MW,Ramp Rate MW/Min,Fuel Price $/MMBTU,\
Output_pct_0,Output_pct_1,Output_pct_2,HR_avg_0,HR_incr_1,HR_incr_2,VOM
coal,1,STEAM,Coal,200,50,1.5,2.5,0.25,0.5,1,12000,8000,9000,1.25
gas é,2,CT,Gas CT,1150.5,20,5,4,0.5,1,NA,11000,9000,NA,0
dam,2,HYDRO,Hydro,30,0,30,0,1,0,0,3412,0,0,0
sun,3,PV,Solar PV,40,0,40,0,0,0,0,0,0,0,0
battery,3,STORAGE,Storage,10,0,10,0,0,0,0,0,0,0,0
"""
BUS = """\
Bus ID,MW Load,Area,lat,lng
1,0,A,41.0,-69.6
2,50,A,41.5,-70.5
3,150,B,42.0,-70.0
"""
BRANCH = """\
UID,From Bus,To Bus,X,Cont Rating
=12,1,2,0.1,500
L13,1,3,0.1,90
L23,2,3,0.1,500
"""
COST_PER_MWH = [2.5 * (0.25 * 12 + 0.25 * 8 + 0.5 * 9) + 1.25, 4 * (0.5 * 11 + 0.5 * 9), 0]


def series_csv(columns, minutes=60, first_day="2020-07-01"):
    """The text of a series file with a row for each period, from each column's values by name."""
    per_day = 1440 // minutes
    start = np.datetime64(first_day)
    rows = []
    for i, values in enumerate(np.transpose(list(columns.values())).tolist()):
        day = (start + i // per_day).item()
        rows.append(",".join(map(str, [day.year, day.month, day.day, i % per_day + 1, *values])))
    return "\n".join([",".join(["Year,Month,Day,Period", *columns]), *rows]) + "\n"


def write_system(folder, days=10, minutes=60, first_day="2020-07-01", plants=(64, 40), place=None):
    """Write the system. Returns its folder, and its series by file and column.

    `plants` are the wind plants' capacities in MW, and `place` the coordinates of bus 1.
    """
    folder = Path(folder)
    count = days * 1440 // minutes
    daily = np.sin(2 * np.pi * np.arange(count) * minutes / 1440)
    files = {
        "Load": {"A": (60 + 10 * daily).round(2), "B": (190 + 40 * daily).round(2)},
        "WIND": {f"wind{i}": gusts(count, i, mw) for i, mw in enumerate(plants)},
        "Other": {"dam": (20 + 5 * daily).round(2), "sun": (40 * daily.clip(0)).round(2)},
    }
    pointers = ["Simulation,Category,Object,Parameter,Scaling Factor,Data File"]
    for name, columns in files.items():
        path = folder / "timeseries_data_files" / f"{name}.csv"
        path.parent.mkdir(parents=True, exist_ok=True)
        path.write_text(series_csv(columns, minutes, first_day))
        kind, parameter = ("Area", "MW Load") if name == "Load" else ("Generator", "PMax MW")
        file = f"../timeseries_data_files/{name.lower()}.csv"
        pointers += [f"REAL_TIME,{kind},{column},{parameter},99,{file}" for column in columns]
    pointers.append("REAL_TIME,Generator,dam,PMin MW,99,../timeseries_data_files/Other.csv")
    wind = "".join(
        f"wind{i},{1 + i % 2},WIND,Wind,{mw},0,{mw},0,0,0,0,0,0,0,0\n"
        for i, mw in enumerate(plants)
    )
    tables = {
        "gen": GEN + wind,
        "bus": BUS.replace("41.0,-69.6", ",".join(map(str, place or (41.0, -69.6)))),
        "branch": BRANCH,
        "timeseries_pointers": "\n".join(pointers) + "\n",
    }
    (folder / "SourceData").mkdir(exist_ok=True)
    for name, text in tables.items():
        (folder / "SourceData" / f"{name}.csv").write_text(text, encoding="utf-8")
    return folder, files


def edit(path, old, new):
    """Replace the first `old` in a file. It must be there."""
    text = Path(path).read_text(encoding="utf-8")
    assert old in text
    Path(path).write_text(text.replace(old, new, 1), encoding="utf-8")


def with_column(path, heading, cells):
    """Add a column to a CSV file. It is empty in the rows after the given `cells`."""
    lines = path.read_text(encoding="utf-8").splitlines()
    rows = zip_longest(lines, [heading, *cells][: len(lines)], fillvalue="")
    path.write_text("".join(f"{line},{cell}\n" for line, cell in rows), encoding="utf-8")


def with_storage(folder, text="GEN UID,Max Volume GWh\nbattery,0.04\n", efficiency=81):
    """Add what balancing needs of the storage unit `battery`."""
    gen = Path(folder, "SourceData/gen.csv")
    with_column(gen, "Storage Roundtrip Efficiency", [0, 0, 0, 0, efficiency])
    gen.with_name("storage.csv").write_text(text, encoding="utf-8")


def with_commitment_columns(folder):
    """Add what a commitment needs of the coal unit, which is the only slow one."""
    for heading, cell in (
        ("Min Up Time Hr", 4),
        ("Min Down Time Hr", 2.5),
        ("Start Heat Hot MBTU", 90),
    ):
        with_column(Path(folder, "SourceData/gen.csv"), heading, [cell])


def with_day_ahead_load(folder, days=10):
    """Add a day-ahead series of 200 MW in all."""
    Path(folder, "ahead.csv").write_text(
        series_csv({"A": [50] * 24 * days, "B": [150] * 24 * days})
    )
    with Path(folder, "SourceData/timeseries_pointers.csv").open("a") as pointers:
        pointers.writelines(f"DAY_AHEAD,Area,{area},MW Load,1,../ahead.csv\n" for area in "AB")


def with_emission_rates(folder, coal=200, gas=120):
    with_column(Path(folder, "SourceData/gen.csv"), "Emissions CO2 Lbs/MMBTU", [coal, gas])
