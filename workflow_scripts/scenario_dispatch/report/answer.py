"""Says which strategy and N was cheapest, for the report and the terminal."""

import math
from dataclasses import dataclass, replace

from scenario_dispatch.analysis.summary import Difference, Results, Scale
from scenario_dispatch.analysis.uncertainty import MIN_DAYS, MIN_REPLICATIONS, TRUSTED_DAYS
from scenario_dispatch.analysis.wording import dollars, percent, rate
from scenario_dispatch.common.words import counted
from scenario_dispatch.strategies.cells import Cell, needs_model_in_label

MAX_NAMED_TIES = 6


@dataclass(frozen=True)
class Saving:
    """What the cheapest cell saves over a rival. Over a baseline, that may be negative."""

    rival: str
    gap: Difference
    scale: Scale


@dataclass(frozen=True)
class Answer:
    headline: str
    scale: str  # a sentence that relates the headline's last amount to the total cost and the wind
    savings: list[Saving]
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
    if runner_up and _is_named(results, best, runner_up):
        scale = scale_sentence("It", results.scale_between(runner_up, best))
    else:
        scale = regret_sentence(results, best)

    compared = [
        runner_up,
        Cell(best.error_model, "mc", best.scenarios),
        Cell(best.error_model, "margin", None),
        Cell(best.error_model, "point", None),
        Cell(None, "reserve", None),
        Cell(None, "deterministic", None),
    ]
    savings, points = [], []
    for cell in dict.fromkeys(compared):
        if cell is None or cell not in gaps or cell == best:
            continue
        rival, gap = _label(results, cell), gaps[cell]
        if gap.is_within_gap:
            amount = dollars(abs(gap.difference))
            points.append(f"The {amount} between it and {rival} {certainty(gap)}.")
        else:
            savings.append(Saving(rival, gap, results.scale_between(cell, best)))
    points += _caveats(results, others, gaps)
    by_name = {cell.name: gap for cell, gap in gaps.items()}
    return Answer(" ".join(headline), scale, savings, points, by_name)


def scale_sentence(amount: str, scale: Scale) -> str:
    """`amount` names what the sentence before has given in dollars."""
    total = f"a total cost of {dollars(scale.total_cost)}"
    if math.isnan(scale.share_of_total_cost):
        sentence = f"{amount} is beside {total}"
    else:
        sentence = f"{amount} is {percent(scale.share_of_total_cost)} of {total}"
    if math.isnan(scale.per_wind_mwh):
        return f"{sentence}."
    return f"{sentence}, and {rate(scale.per_wind_mwh)} for each MWh of wind."


def regret_sentence(results: Results, cell: Cell) -> str:
    regret, total_cost = results.mean(cell, "regret"), results.mean(cell, "total_cost")
    return scale_sentence("That regret", results.scale(regret, total_cost))


def limits_of_days(results: Results) -> list[str]:
    """Say why no difference is called, or else for which days one is, if that is not the year."""
    needed = f"To rule out chance takes {TRUSTED_DAYS}."
    if results.days < MIN_DAYS:
        return [f"No interval over days is given: that takes at least {MIN_DAYS} days. {needed}"]
    if not results.has_trusted_intervals:
        return [f"With {results.days} days, the interval over days is only a rough guide. {needed}"]
    if results.quarters < 3:
        return ["These days are from part of the year. Other seasons may differ by more."]
    return []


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
    if _is_named(results, best, runner_up):
        sentences.append(_lead_sentence(_label(results, runner_up), lead))
    return sentences


def _is_named(results: Results, best: Cell, runner_up: Cell) -> bool:
    """If the two differ only in their error model, the sentences about forecasts compare them."""
    is_other_strategy = replace(runner_up, error_model=best.error_model) != best
    return is_other_strategy or results.difference(runner_up, best).is_within_gap


def _lead_sentence(rival: str, lead: Difference) -> str:
    return f"Its lead over {rival}, {dollars(lead.difference)}, {certainty(lead)}."


def certainty(lead: Difference) -> str:
    if lead.is_within_gap:
        gaps = dollars(lead.mip_gap)
        return f"lies within the MIP's gaps of {gaps}, so neither can be called cheaper"
    if lead.is_clear:
        return "is too large to be chance"
    if lead.has_seed_interval and lead.seed_low <= 0:
        return "could be due to the random draws"
    about_seeds = "is not due to the random draws, but " if lead.has_seed_interval else ""
    if lead.days < TRUSTED_DAYS:
        return f"{about_seeds}rests on too few days to judge"
    if lead.paired_low > 0:
        return "is probably not chance, but its 99% interval over days includes zero"
    return f"{about_seeds}could be chance on other days"


def _caveats(results: Results, others: list[Cell], gaps: dict[Cell, Difference]) -> list[str]:
    """Say which cells may be as cheap as the cheapest, and which intervals are missing."""
    sentences = []
    judged = others if results.has_trusted_intervals else []
    ties = [cell for cell in judged if not gaps[cell].is_clear]
    if len(ties) > MAX_NAMED_TIES:
        sentences.append(
            f"Over these {results.days} days, it is clearly cheaper than "
            f"{len(others) - len(ties) or 'none'} of the {len(others)} other cells. Add weeks to "
            "learn what holds on other days."
        )
    elif ties:
        names = ", ".join(_label(results, cell) for cell in ties)
        sentences.append(f"It is not clearly cheaper than {names}.")
    sentences += limits_of_days(results)
    if any(math.isnan(gap.seed_low) for gap in gaps.values()):
        sentences.append(
            f"No interval over seeds is given: that takes at least {MIN_REPLICATIONS} replications."
        )
    return sentences
