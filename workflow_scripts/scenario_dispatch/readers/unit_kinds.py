"""Finds a generator's kind, such as wind or thermal, from the labels for its type and fuel."""

import re
from collections.abc import Sequence

import numpy as np

from scenario_dispatch.common.arrays import Bools, Floats, Texts
from scenario_dispatch.common.words import counted
from scenario_dispatch.errors import StudyError

# Whole words, including the codes of EIA and MATPOWER. A label has the first kind that matches.
# Two letters can appear in a name by chance, so most such codes must be the whole label.
_WORDS = {
    "storage": (
        r"storage|batter(y|ies)|b?ess|pumped|pump|hydrops|phs|psh|mwh|flywheels?|caes|"
        r"compressed air|^(ps|ba|fw|ce|es)$"
    ),
    "flexible load": r"demand response|^(dl|mp)$",
    "solar thermal": r"csp|solar thermal|concentrat\w+|^cp$",
    "wind": r"(on|off)?(shore)?wind(farm|turbine|power|on\w*|off\w*)?|wnd|wtg?|^(ws|w[1-4])$",
    "solar": r"solar(pv|rtpv)?|(rt|u|d)?pv[ef]?|photovoltaics?|sun",
    "hydro": r"hydro(electric|power)?|ror|run of (the )?river|reservoir|water|wat|^h[yabk]$",
    "thermal": (
        r"c[acst]|[gs]t|ice?|(cc|oc|sc)gt|chp|steam|thermal|combined|combustion|nuc(lear)?|coal|"
        r"lig(nite)?|bit|sub|gas|ng|oil|[dr]fo|petroleum|diesel|bio\w*|wood|waste|refuse|lfg|peat|"
        r"geo(thermal)?|sync\w*|jetfuel|lng|wasteheat|ngcc|^(bt|fc|je|it|sc|sv|dc|n[bghp])$"
    ),
}
_PATTERNS = {kind: re.compile(rf"\b({words})\b") for kind, words in _WORDS.items()}
NOT_DISPATCHED = ("storage", "flexible load", "solar thermal")
_QUICK_START = re.compile(r"\b(ct|gt|ice?|[os]cgt|combustion|it|je)\b")
# A turbine that is part of such a plant starts as slowly as the rest of it.
_SLOW_START = re.compile(r"\b(combined|cc|ccgt|ngcc|igcc|steam|boiler|bed)\b")
# A turbine or an engine with a longer minimum time cannot just follow the wind, so it is committed.
LONGEST_QUICK_HOURS = 3
MOST_HOURS = 10**6  # that a minimum time is taken as


def classify(
    labels: Sequence[Sequence[str]], may_be_unknown: Bools, capacity_mw: Floats, source: str
) -> Texts:
    """Each generator's kind, from its labels. One without a known kind counts as thermal.

    That is refused unless it has no label, or `may_be_unknown` says that it does no harm.
    """
    kind_of_labels = {row: _kind(row) for row in set(map(tuple, labels))}
    kinds = [kind_of_labels[tuple(row)] for row in labels]
    has_label = np.array([any(row) for row in labels], bool)
    is_unknown = ~may_be_unknown & has_label & np.array([kind is None for kind in kinds], bool)
    if is_unknown.any():
        names = sorted({label_of(labels[row]) for row in np.flatnonzero(is_unknown).tolist()})
        raise StudyError(
            f"{source}: these types are not known: {', '.join(map(repr, names))} "
            f"({fleet_share(is_unknown, capacity_mw, np.ones_like(is_unknown))}). Call each WIND, "
            "HYDRO, PV or STORAGE, or THERMAL if it can run at any time."
        )
    return np.array([kind or "thermal" for kind in kinds], dtype=str)


def starts_quickly(labels: Sequence[str]) -> bool:
    """Say whether the labels are those of a simple-cycle turbine or an engine."""
    words = re.sub(r"[\W\d_]+", " ", " ".join(labels).casefold())
    return bool(_QUICK_START.search(words)) and not _SLOW_START.search(words)


def fleet_share(chosen: Bools, capacity_mw: Floats, in_fleet: Bools) -> str:
    """Describe the number, MW and share of the fleet of the `chosen` units."""
    known_mw = np.where(np.isfinite(capacity_mw), np.maximum(capacity_mw, 0), 0)
    chosen_mw = known_mw[chosen].sum()
    share = chosen_mw / max(known_mw[in_fleet].sum(), 1e-9)
    units = counted(int(chosen.sum()), "unit")
    return f"{units} in all, {chosen_mw:,.0f} MW, {share:.1%} of the fleet"


def label_of(labels: Sequence[str]) -> str:
    """Join a generator's first two distinct labels, as in "STEAM / Coal"."""
    distinct = list(dict.fromkeys(label for label in labels if label))
    return " / ".join(distinct[:2]) or "no type given"


def taken_as(kinds: Texts, in_service: Bools, of_solar: str, of_storage: str) -> Texts:
    """Each generator's role in the study, or the reason why it is left out.

    The roles `of_solar` and `of_storage` depend on the format and on the settings.
    """
    special = dict.fromkeys(NOT_DISPATCHED, "left out: not modelled")
    special |= {"solar": of_solar, "storage": of_storage}
    roles = [special.get(kind, kind) for kind in kinds.tolist()]
    return np.where(in_service, np.array(roles, dtype=str), "left out: out of service")


def _kind(labels: Sequence[str]) -> str | None:
    """Where the labels disagree, a kind that is not dispatched wins, and thermal loses.

    So pumped storage whose fuel is hydro counts as storage.
    """
    all_words = [re.sub(r"[\W_]+", " ", label.casefold()).strip() for label in labels]
    kinds = [_kind_of_words(words) for words in all_words]
    # A dam has "Storage Hydro", and a wind plant "Wind and storage", without being a battery.
    for i, words in enumerate(all_words):
        beside_storage = _kind_of_words(re.sub(r"\bstorage\b", "", words).strip())
        if beside_storage and (beside_storage == "hydro" or beside_storage in kinds):
            kinds[i] = beside_storage
    return min(
        filter(None, kinds),
        key=lambda kind: (kind not in NOT_DISPATCHED, kind == "thermal"),
        default=None,
    )


def _kind_of_words(words: str) -> str | None:
    return next((kind for kind, pattern in _PATTERNS.items() if pattern.search(words)), None)
