"""The settings of a commitment that have no meaning together, for a study and for `compare`."""

from scenario_dispatch.commitment.settings import MOST_PATHS, DayAheadSettings
from scenario_dispatch.errors import StudyError
from scenario_dispatch.readers.balancing_settings import BalancingSettings

NO_COMMITMENT = (
    "day_ahead: is set, but there is no commitment. Set `decision: commitment` to price each "
    "forecast through one, or `commitment: day-ahead` for one shared schedule."
)


def refusal(key: str, cause: str) -> StudyError:
    return StudyError(f"{key}: with `decision: commitment`, {cause}")


def require_hourly(interval_minutes: int) -> None:
    if 60 % interval_minutes:
        raise StudyError("interval_minutes: must divide an hour, because the commitment is hourly.")


def require_priceable(
    day_ahead: DayAheadSettings,
    lead_intervals: int,
    reserve: float | None,
    balancing: BalancingSettings,
) -> None:
    if day_ahead.forecast is not None:
        raise refusal(
            "day_ahead.forecast",
            "no schedule is shared: each forecast makes its own. Set it to null, and list the "
            "forecast under `error_models`.",
        )
    if lead_intervals != 1:
        raise refusal(
            "lead_intervals",
            "the lead follows from `day_ahead.decided_at_hour`, and the dispatch knows the wind. "
            "Set it to 1.",
        )
    if reserve is not None:
        raise refusal(
            "costs.reserve",
            "the dispatch knows the wind, so it would hold no reserve. Set it to null. "
            "`day_ahead.spinning_margin` is the schedule's own margin.",
        )
    if balancing.fast_units not in (None, True):
        raise refusal(
            "balancing.fast_units",
            "every unit that is not committed responds to the wind. Set it to null.",
        )


def require_scenarios(key: str, count: int) -> None:
    if count > MOST_PATHS:
        fix = "Lower it." if key == "scenarios" else "Take `dense` out of `baselines`, or lower it."
        cause = f"each scenario is a path of one MIP, which takes at most {MOST_PATHS}"
        raise refusal(key, f"{cause}, not {count:,}. {fix}")
