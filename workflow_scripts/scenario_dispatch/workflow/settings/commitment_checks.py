"""Checks a config's commitment against its other settings."""

from scenario_dispatch.commitment.refusals import (
    refusal,
    require_hourly,
    require_priceable,
    require_scenarios,
)
from scenario_dispatch.error_models.names import ERROR_MODELS
from scenario_dispatch.errors import StudyError
from scenario_dispatch.workflow.settings.config import Config


def check_commitment(config: Config) -> None:
    if config.is_committed:
        require_hourly(config.interval_minutes)
    known = ["perfect", *ERROR_MODELS, *config.own_error_models]
    if config.day_ahead.forecast not in (None, *known):
        raise StudyError(
            f"day_ahead.forecast: must be among {', '.join(known)}, not "
            f"{str(config.day_ahead.forecast)[:60]}. One of your own must be under "
            "`own_error_models` too."
        )
    if config.decision == "commitment":
        require_priceable(
            config.day_ahead, config.lead_intervals, config.costs.reserve, config.balancing
        )
        _check_cells(config)


def _check_cells(config: Config) -> None:
    require_scenarios("scenarios", config.scenarios[-1])
    if "dense" in config.baselines:
        require_scenarios("dense.scenarios", config.dense.scenarios)
    if "reserve" in config.baselines:
        raise refusal(
            "baselines",
            "`reserve` has no meaning, because its margin is one for the dispatch. Use `margin`, "
            "or `day_ahead.spinning_margin`.",
        )
    if "margin" in config.baselines and config.margin.quantile is None:
        raise refusal(
            "margin.quantile",
            "no quantile follows from the costs. Give the one to schedule on, such as 0.3.",
        )
    if "bq" in config.strategies and not config.bq.normalise:
        raise refusal(
            "bq.normalise",
            "all fuel is in the second stage, so the weights must sum to 1. Set it to true.",
        )
    if config.trace:
        raise refusal(
            "trace",
            "the dispatch has no scenarios to show. Set it to []. The schedules are in "
            "results/<study>/schedules/.",
        )
