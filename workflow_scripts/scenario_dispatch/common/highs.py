"""Setting HiGHS's options. HiGHS reports an unknown one only by a status, and runs without it."""

from collections.abc import Mapping
from typing import Any

import highspy

from scenario_dispatch.errors import SolverError


def highs_with(options: Mapping[str, Any]) -> Any:
    highs: Any = highspy.Highs()  # type: ignore[no-untyped-call]
    set_options(highs, {"output_flag": False, **options})
    return highs


def set_options(highs: Any, options: Mapping[str, Any]) -> None:
    for name, value in options.items():
        if highs.setOptionValue(name, value) != highspy.HighsStatus.kOk:
            raise SolverError(
                f"HiGHS {highs.version()} refuses the option {name} = {value!r}. Install the "
                "version of highspy that constraints.txt names"
            )
