"""Says which strategy and N was cheapest, for the report and the terminal."""

import math
from dataclasses import dataclass, replace

from scenario_dispatch.analysis.summary import Difference, Results
from scenario_dispatch.analysis.uncertainty import MIN_DAYS, MIN_REPLICATIONS
from scenario_dispatch.analysis.wording import dollars, span
from scenario_dispatch.common.words import counted
from scenario_dispatch.strategies.cells import Cell, needs_model_in_label

MAX_NAMED_TIES = 6


@dataclass(frozen=True)
class Answer:
    headline: str
    points: list[str]  # further sentences about the cheapest cell
    gaps: dict[str, Difference]  # each cell's cost above the cheapest's, by name


def answer(results: Results) -> Answer:
    """Say which cell was cheapest, by how much, and how sure that is."""
    strategy_cells = [cell for cell in results.cells if not cell.is_baseline]
    best, *others = sorted(strategy_cells, key=lambda cell: results.mean(cell, "regret"))
    gaps = {cell: results.difference(cell, best) for cell in results.cells}
    # The next cheapest strategy, or if there is only one strategy, its next cheapest cell.
    rivals = [cell for cell in others if cell.strategy != best.strategy] or others
    runner_up = rivals[0] if rivals else None

    headline = _cheapest_cell_sentences(results, best, runner_up)

    compared = [
        runner_up,
        Cell(best.error_model, "mc", best.scenarios),
        Cell(best.error_model, "margin", None),
        Cell(best.error_model, "point", None),
        Cell(None, "reserve", None),
        Cell(None, "deterministic", None),
    ]
    points = [
        _comparison_sentence(_label(results, cell), gaps[cell])
        for cell in dict.fromkeys(compared)
        if cell in gaps and cell != best
    ]
    points += _caveats(results, others, gaps)
    return Answer(" ".join(headline), points, {cell.name: gap for cell, gap in gaps.items()})


def compares_strategies(results: Results) -> bool:
    """Whether the study has more than one strategy or N."""
    return len({(cell.strategy, cell.scenarios) for cell in results.cells if cell.scenarios}) > 1


def _label(results: Results, cell: Cell) -> str:
    return cell.label(needs_model_in_label(results.cells))


def _cheapest_cell_sentences(results: Results, best: Cell, runner_up: Cell | None) -> list[str]:
    name = _label(results, best)
    regret = dollars(results.mean(best, "regret"))
    amount = f"{regret} above perfect foresight over {counted(results.days_run, 'day')}"
    if runner_up is None:
        return [f"{name}, the only cell of this study, cost {amount}."]
    if (lead := results.difference(runner_up, best)).is_within_gap:
        return [
            f"{name} cost {amount}. The {dollars(lead.difference)} between it and "
            f"{_label(results, runner_up)} {certainty(lead)}."
        ]
    sentences = [f"{name} was cheapest, at {amount}."]
    # If the two differ only in their error model, the sentences about forecasts compare them.
    if replace(runner_up, error_model=best.error_model) != best:
        sentences.append(_lead_sentence(_label(results, runner_up), lead))
    return sentences


def _lead_sentence(rival: str, lead: Difference) -> str:
    return f"Its lead over {rival}, {dollars(lead.difference)}, {certainty(lead)}."


def is_tie(gap: Difference) -> bool:
    return gap.is_within_gap or gap.paired_low <= 0


def certainty(lead: Difference) -> str:
    if lead.is_within_gap:
        gaps = dollars(lead.mip_gap)
        return f"lies within the MIP's gaps of {gaps}, so neither can be called cheaper"
    if lead.paired_low > 0:
        return "is too large to be chance"
    has_seed_interval = lead.seed_high > lead.seed_low
    if has_seed_interval and lead.seed_low <= 0:
        return "could be due to the random draws"
    about_seeds = "is not due to the random draws, but " if has_seed_interval else ""
    if math.isnan(lead.paired_low):
        return f"{about_seeds}rests on too few days to judge"
    return f"{about_seeds}could be chance on other days"


def _comparison_sentence(rival: str, gap: Difference) -> str:
    """`gap` is the rival's cost minus that of the cheapest cell. A baseline's may be negative."""
    if gap.is_within_gap:
        return f"The {dollars(abs(gap.difference))} between it and {rival} {certainty(gap)}."
    is_cheaper = gap.difference >= 0
    intervals = []
    for low, high, over in (
        (gap.paired_low, gap.paired_high, "days"),
        (gap.seed_low, gap.seed_high, "seeds"),
    ):
        if high > low:
            amounts = span(low, high) if is_cheaper else span(-high, -low)
            intervals.append(f"{amounts} over {over}")
    side = "less" if is_cheaper else "more"
    uncertainty = f" (95%: {'; '.join(intervals)})" if intervals else ""
    return f"It cost {dollars(abs(gap.difference))} {side} than {rival}{uncertainty}."


def _caveats(results: Results, others: list[Cell], gaps: dict[Cell, Difference]) -> list[str]:
    """Say which cells may be as cheap as the cheapest, and which intervals are missing."""
    sentences = []
    ties = [cell for cell in others if is_tie(gaps[cell])]
    if len(ties) > MAX_NAMED_TIES:
        sentences.append(
            f"Over these {results.days} days, it is clearly cheaper than "
            f"{len(others) - len(ties) or 'none'} of the {len(others)} other cells. Add weeks to "
            "learn what holds on other days."
        )
    elif ties:
        names = ", ".join(_label(results, cell) for cell in ties)
        sentences.append(f"It is not clearly cheaper than {names}.")
    if results.days < MIN_DAYS:
        sentences.append(f"No interval over days is given: that takes at least {MIN_DAYS} days.")
    if any(math.isnan(gap.seed_low) for gap in gaps.values()):
        sentences.append(
            f"No interval over seeds is given: that takes at least {MIN_REPLICATIONS} replications."
        )
    return sentences
