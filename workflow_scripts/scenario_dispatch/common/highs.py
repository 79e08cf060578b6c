"""Calls to HiGHS. It reports an unknown option only by a status, and runs without it."""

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


def why_not_solved(highs: Any) -> str | None:
    """Solve an LP from its last basis. Return None at an optimum, and else HiGHS's status."""
    highs.run()
    if highs.getModelStatus() != highspy.HighsModelStatus.kOptimal:
        highs.clearSolver()  # a stale basis can fail where a cold start succeeds
        # A process has one pool of threads, and HiGHS will not run if asked for another size.
        set_options(highs, {"threads": 0})
        highs.run()
    status = highs.getModelStatus()
    if status == highspy.HighsModelStatus.kOptimal:
        return None
    return str(highs.modelStatusToString(status))
