"""Merges the traced decisions of all cells."""

import json

import pandas as pd

from scenario_dispatch.analysis.frames import cell_columns
from scenario_dispatch.analysis.runs import RunFiles


def merge_traces(files: RunFiles) -> dict[str, pd.DataFrame]:
    """The tables `scenarios`, `units` and `distribution`, each sorted by time."""
    parts: dict[str, list[pd.DataFrame]] = {"scenarios": [], "units": [], "distribution": []}
    for (week, cell), path in files.items():
        for record in json.loads(path.read_bytes()):
            keys = {"week": week, "time": record["time"], **cell_columns(cell), "cell": cell.name}
            record["scenarios"]["real_net_load_mw"] = record["real_net_load_mw"]
            for name, frames in parts.items():
                frames.append(pd.DataFrame(keys | record[name]).astype({"scenarios": "Int64"}))
    return {
        name: pd.concat(frames).sort_values("time", kind="stable") for name, frames in parts.items()
    }
