"""The facts that a reader of a study's prices should know. The report and `--check` give them."""

from collections.abc import Iterator

from scenario_dispatch.common.words import counted
from scenario_dispatch.error_models.names import DAY_AHEAD
from scenario_dispatch.readers.balancing_settings import LONGEST_UNBALANCED_MINUTES
from scenario_dispatch.workflow.settings.study import Study


def terms_of(study: Study) -> list[str]:
    """Each is given once. One that holds only in some variants names the first of them."""
    terms = {term: term for term in _own_terms(study)}
    for name, variant in study.variants.items():
        for term in _own_terms(variant):
            terms.setdefault(term, f"In variants such as `{name}`: {term}")
    return list(terms.values())


def _own_terms(study: Study) -> Iterator[str]:
    config, balancing = study.config, study.sources.balancing_settings
    if balancing.has_batteries:
        yield "Batteries follow a rule, which is no optimum. So a regret can be below zero."
    if config.is_committed:
        yield from _commitment_terms(study)
    elif count := study.sources.system.own_terms().committable_units:
        yield (
            "There is no commitment, so the starts and stops of "
            f"{counted(count, 'committable unit')} are free. `commitment: day-ahead` or "
            "`decision: commitment` schedules them."
        )
    if not study.prices_commitment:
        yield from _dispatch_terms(study)
    if DAY_AHEAD in (*config.error_models, config.day_ahead.forecast):
        yield "The system's day-ahead series has no issue times, and counts as known at any lead."


def _dispatch_terms(study: Study) -> Iterator[str]:
    config, balancing = study.config, study.sources.balancing_settings
    long_lead = f"a lead of over {LONGEST_UNBALANCED_MINUTES} minutes"
    if balancing.fast_units is None:
        yield f"Simple-cycle turbines and engines respond, which is the default at {long_lead}."
    elif balancing.fast_units is False and study.lead_minutes > LONGEST_UNBALANCED_MINUTES:
        yield (
            f"No unit responds within {long_lead}, as `balancing.fast_units: false` says. Load is "
            "shed while units stand idle, so a forecast is worth far more than on a real grid."
        )
    if "fixed" in config.error_models:
        yield (
            "The fixed model is the paper's: one t distribution, fitted in sample to the month in "
            "which each window starts. Its tails go beyond the errors that were seen, and are cut "
            "at zero output and at capacity."
        )
    if "is" in config.strategies and config.costs.reserve is None and not balancing.is_on:
        yield "IS weighs its scenarios by p/q, as in the paper, so they need not sum to 1."


def _commitment_terms(study: Study) -> Iterator[str]:
    config = study.config
    yield (
        "Turbines and engines that are not committed start at no cost, and have no minimum output "
        "or times."
    )
    if config.day_ahead.forecast == "perfect":
        yield "The shared schedule knows the future, as `day_ahead.forecast: perfect` says."
    if not study.prices_commitment:
        return
    yield (
        "`perfect` schedules day by day too, and keeps the spinning margin. So it is no strict "
        "bound, and a regret can be a little below zero."
    )
    if study.is_network:
        yield (
            "A forecast is of a total. Its split among the plants follows persistence and its past "
            "errors, so on the network even an exact total has some regret."
        )
