"""The summaries of a study and its variants, in one table."""

import json
from collections.abc import Mapping
from typing import Any

import pandas as pd


def sweep_table(
    summaries: Mapping[str, pd.DataFrame], swept: Mapping[str, tuple[str, Any] | None]
) -> pd.DataFrame:
    """Make `sweep.csv`. Both are by variant, and `swept` has its key and value under `sweep`."""
    table = pd.concat(summaries, names=["variant"]).reset_index(0).reset_index(drop=True)
    keys = {name: one[0] for name, one in swept.items() if one}
    values = {name: _as_cell(one[1]) for name, one in swept.items() if one}
    return table.assign(
        perfect_total_cost=table.total_cost - table.regret,
        swept_key=table.variant.map(keys),
        swept_value=pd.Series([values.get(name) for name in table.variant], dtype=object),
    )


def _as_cell(value: Any) -> str | float:
    is_plain = isinstance(value, str | int | float) and not isinstance(value, bool)
    return value if is_plain else json.dumps(value)
