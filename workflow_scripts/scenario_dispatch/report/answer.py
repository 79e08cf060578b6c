"""The study's answer in words. Every sentence follows from the numbers."""

import math
from dataclasses import dataclass, replace

from scenario_dispatch.analysis.forecast_value import priced_cells
from scenario_dispatch.analysis.summary import Difference, Results
from scenario_dispatch.analysis.uncertainty import MIN_DAYS, MIN_REPLICATIONS
from scenario_dispatch.analysis.wording import counted, dollars, span
from scenario_dispatch.strategies.cells import Cell, names_models

NAMED_TIES = 6


@dataclass(frozen=True)
class Answer:
    headline: str
    points: list[str]
    gaps: dict[str, Difference]  # each cell's cost above the cheapest's, by name


def answer(results: Results) -> Answer:
    def regret(cell: Cell) -> float:
        return results.mean(cell, "regret")

    def name(cell: Cell) -> str:
        return cell.label(names_models(results.cells))

    best, *others = sorted((cell for cell in results.cells if not cell.is_baseline), key=regret)
    amount = (
        f"{dollars(regret(best))} above perfect foresight over {counted(results.days_run, 'day')}"
    )
    rivals = [cell for cell in others if cell.strategy != best.strategy] or others
    gaps = {cell: results.difference(cell, best) for cell in results.cells}
    if rivals:
        lead = gaps[rivals[0]]
        headline = f"{name(best)} was cheapest, at {amount}."
        if replace(rivals[0], error_model=best.error_model) != best:  # else it is said below
            headline += (
                f" Its lead over {name(rivals[0])}, {dollars(lead.difference)}, {_sureness(lead)}."
            )
    else:
        headline = f"{name(best)}, the only cell of this study, cost {amount}."

    if len(priced := priced_cells(results)) > 1:
        first, second = priced[:2]
        lead = results.difference(second, first)
        headline += (
            f" Of the {len(priced)} forecasts, {first.error_model} was cheapest, with a regret of "
            f"{dollars(regret(first))} under {first.label()}. Its lead over {second.error_model}, "
            f"{dollars(lead.difference)}, {_sureness(lead)}."
        )

    plain = Cell(best.error_model, "mc", best.scenarios), Cell(best.error_model, "margin", None)
    compared = [*rivals[:1], *plain, *(Cell(None, s, None) for s in ("reserve", "deterministic"))]
    points = [
        _against(name(cell), gaps[cell])
        for cell in dict.fromkeys(compared)
        if cell in gaps and cell != best
    ]
    ties = [cell for cell in others if gaps[cell].paired_low <= 0]
    if len(ties) > NAMED_TIES:
        points.append(
            f"Over these {results.days} days, it is clearly cheaper than "
            f"{len(others) - len(ties) or 'none'} of the {len(others)} other cells. Add weeks to "
            "learn what holds on other days."
        )
    elif ties:
        points.append(f"It is not clearly cheaper than {', '.join(map(name, ties))}.")
    if results.days < MIN_DAYS:
        points.append(f"No interval over days is given: that takes at least {MIN_DAYS} days.")
    if any(math.isnan(gap.seed_low) for gap in gaps.values()):
        points.append(
            f"No interval over seeds is given: that takes at least {MIN_REPLICATIONS} replications."
        )
    return Answer(headline, points, {cell.name: gap for cell, gap in gaps.items()})


def _sureness(lead: Difference) -> str:
    if lead.paired_low > 0:
        return "is too large to be chance"
    if lead.seed_low <= 0 < lead.seed_high - lead.seed_low:
        return "could be due to the random draws"
    seeds = "is not due to the random draws, but " if 0 < lead.seed_low < lead.seed_high else ""
    if math.isnan(lead.paired_low):
        return f"{seeds}rests on too few days to judge"
    return f"{seeds}could be chance on other days"


def _against(name: str, gap: Difference) -> str:
    side = "less" if gap.difference >= 0 else "more"
    intervals = [
        f"{span(low, high) if side == 'less' else span(-high, -low)} over {source}"
        for low, high, source in (
            (gap.paired_low, gap.paired_high, "days"),
            (gap.seed_low, gap.seed_high, "seeds"),
        )
        if high > low
    ]
    spread = f" (95%: {'; '.join(intervals)})" if intervals else ""
    return f"It cost {dollars(abs(gap.difference))} {side} than {name}{spread}."
