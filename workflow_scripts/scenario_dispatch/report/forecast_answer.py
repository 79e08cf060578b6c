"""Says which forecast was cheapest, by how much and how surely."""

import math
from dataclasses import dataclass
from itertools import groupby
from typing import Any

import pandas as pd

from scenario_dispatch.analysis.forecast_value import cells_comparing_models
from scenario_dispatch.analysis.summary import Results
from scenario_dispatch.analysis.uncertainty import TRUSTED_DAYS, is_clearly_positive
from scenario_dispatch.analysis.wording import dollars, listed, number, span
from scenario_dispatch.common.words import counted, duration_text
from scenario_dispatch.report.answer import (
    certainty,
    limits_of_days,
    regret_sentence,
    scale_sentence,
)
from scenario_dispatch.strategies.cells import Cell


@dataclass(frozen=True)
class ForecastAnswer:
    headline: str
    scale: str  # as in `Answer`
    by_lead: list[str]  # a sentence for each sweep of leads
    points: list[str]


def forecast_answer(
    results: Results, when: str, leads: pd.DataFrame | None
) -> ForecastAnswer | None:
    """None if there is only one error model.

    `when` is from `decided_when`, and `leads` is `leads.csv`, if the study has it.
    """
    if len(results.error_models) < 2:
        return None
    best, second, *others = cells_comparing_models(results)
    headline = _headline(results, best, second, when)
    if round(results.difference(second, best).difference):
        scale = scale_sentence("It", results.scale_between(second, best))
    else:
        scale = regret_sentence(results, best)
    by_lead = [] if leads is None else _by_lead(leads)
    return ForecastAnswer(
        headline, scale, by_lead, _points(results, best, others) + limits_of_days(results)
    )


def _headline(results: Results, best: Cell, second: Cell, when: str) -> str:
    regret = results.mean(best, "regret")
    gap = results.difference(second, best)
    among = f"Of the {len(results.error_models)} forecasts"
    decided = f"when scheduled {when}" if results.has_own_schedules else when
    cheapest = (
        f"cheapest {decided}, with a regret of "
        f"{dollars(regret)} over {counted(results.days_run, 'day')}"
    )
    both = f"{best.error_model} and {second.error_model}"
    if round(gap.difference) == 0:
        return f"{among}, {both} were {cheapest}. They cost the same."
    if gap.is_within_gap:
        return (
            f"{among}, {best.error_model} had a regret of {dollars(regret)} over "
            f"{counted(results.days_run, 'day')} {decided}. The {dollars(gap.difference)} between "
            f"it and the next, {second.error_model}, {certainty(gap)}."
        )

    amount = f"{dollars(gap.difference)} more"
    if not math.isnan(gap.paired_low):
        amount += f" (95%: {span(gap.paired_low, gap.paired_high)})"
    if regret >= 1:
        amount += f", which is {number(100 * gap.difference / regret)}% more regret"
    return (
        f"{among}, {best.error_model} was {cheapest}. The next, {second.error_model}, cost "
        f"{amount}. That difference {certainty(gap)}."
    )


def _points(results: Results, best: Cell, others: list[Cell]) -> list[str]:
    """`others` are the cells after the cheapest two."""
    if not results.has_trusted_intervals:
        return []
    ties = [cell for cell in others if not results.difference(cell, best).is_clear]
    dearer = [cell for cell in others if cell not in ties]
    verdicts = [
        f"{verdict} cheaper than {listed([str(cell.error_model) for cell in cells])}"
        for verdict, cells in (("clearly", dearer), ("not clearly", ties))
        if cells
    ]
    return [f"Of the rest, {best.error_model} is {', but '.join(verdicts)}."] if verdicts else []


def _by_lead(leads: pd.DataFrame) -> list[str]:
    sentences = []
    for sweep, rows in leads.groupby("sweep", sort=False):
        cheapest = rows.drop_duplicates("lead_minutes")  # each lead's rows start with its cheapest
        stretches = []
        for model, run in groupby(cheapest.itertuples(), lambda row: row.error_model):
            first, *later = (duration_text(60 * row.lead_minutes) for row in run)
            stretches.append(
                f"{model} from {first} to {later[-1]}" if later else f"{model} at {first}"
            )
        where = f" with the settings of {sweep}" if leads.sweep.nunique() > 1 else ""
        sentences.append(
            f"Over the leads that were run{where}, the cheapest was {listed(stretches)}."
            + _how_often_clear(rows)
        )
    return sentences


def is_clearly_dearer(row: Any) -> bool:
    """Say whether a row of `leads.csv` is, than the cheapest at its lead."""
    return is_clearly_positive(row.regret_gap, row.regret_gap_low, row.days)


def _how_often_clear(sweep: pd.DataFrame) -> str:
    rivals = sweep[sweep.duplicated("lead_minutes")]
    if rivals.empty or sweep.days.min() < TRUSTED_DAYS:
        return ""
    is_dearer = [is_clearly_dearer(row) for row in rivals.itertuples()]
    is_clear = pd.Series(is_dearer, rivals.lead_minutes).groupby(level=0).all()
    if not is_clear.any():
        return " At no lead was the cheapest clearly cheaper than all the others."
    leads = [duration_text(60 * minutes) for minutes in is_clear.index[is_clear]]
    where = "every lead" if is_clear.all() else listed(leads)
    return f" The cheapest was clearly cheaper than all the others at {where}."
