"""What a dispatch job hands to the tables, besides its intervals."""

import json
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from scenario_dispatch.common.files import PathLike, write_text


@dataclass(frozen=True)
class RunTotals:
    days: list[dict[str, Any]]  # a row for each day of each replication
    solvers: list[str]
    # Only a user's strategy is watched for these two.
    scenarios_returned: float | None  # the mean over all intervals
    has_drawn: bool  # whether it used its random numbers

    def write(self, path: PathLike) -> None:
        write_text(path, json.dumps(vars(self)))

    @classmethod
    def read(cls, path: PathLike) -> "RunTotals":
        return cls(**json.loads(Path(path).read_bytes()))
