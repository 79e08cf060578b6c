"""What a generator is, from the names that files give its type, category or fuel."""

import logging
import re
from collections.abc import Sequence

import numpy as np

from scenario_dispatch.common.arrays import Bools, Floats, Texts

log = logging.getLogger(__name__)
# Whole words, with EIA's and MATPOWER's codes. The first kind that matches counts.
# A two-letter code that would take a unit out of the fleet must be the whole label.
_WORDS = {
    "storage": (
        r"storage|batter(y|ies)|b?ess|pumped|pump|hydrops|phs|psh|mwh|flywheels?|caes|"
        r"compressed air|^(ps|ba|fw|ce|es)$"
    ),
    "flexible load": r"demand response|^dl$",
    "solar thermal": r"csp|solar thermal|concentrat\w+|^cp$",
    "wind": r"(on|off)?(shore)?wind(farm|turbine|power|on\w*|off\w*)?|wnd|wtg?|^(ws|w[1-4])$",
    "solar": r"solar(pv|rtpv)?|(rt|u|d)?pv[ef]?|photovoltaics?|sun",
    "hydro": r"hydro(electric|power)?|ror|run of (the )?river|water|wat|^h[yabk]$",
    "thermal": (
        r"c[acst]|[gs]t|ice?|(cc|oc|sc)gt|chp|steam|thermal|combined|combustion|nuc(lear)?|coal|"
        r"lig(nite)?|bit|sub|gas|ng|oil|[dr]fo|petroleum|diesel|bio\w*|wood|waste|refuse|lfg|peat|"
        r"geo(thermal)?|sync\w*|jetfuel|lng|wasteheat|ngcc|^(bt|fc|je|it|sc|n[bghp])$"
    ),
}
_PATTERNS = {kind: re.compile(rf"\b({words})\b") for kind, words in _WORDS.items()}
NOT_MODELLED = ("storage", "flexible load", "solar thermal")


def classify(
    labels: Sequence[Sequence[str]], used: Bools, capacity_mw: Floats, source: str
) -> Texts:
    """Unknown types are thermal."""
    kinds = {row: _kind(row) for row in set(map(tuple, labels))}
    unknown = used & np.array([any(row) and kinds[tuple(row)] is None for row in labels], bool)
    if names := sorted({label_of(labels[row]) for row in np.flatnonzero(unknown).tolist()}):
        log.warning(
            f"{source}: these types are not known, and are taken as thermal units that can run at "
            f"any time: {', '.join(map(repr, names))} ({fleet_share(unknown, capacity_mw, used)}). "
            "If they are not, call them WIND, HYDRO, PV or STORAGE."
        )
    return np.array([kinds[tuple(row)] or "thermal" for row in labels], dtype=str)


def fleet_share(chosen: Bools, capacity_mw: Floats, in_fleet: Bools) -> str:
    """For a warning about the `chosen` units."""
    known_mw = np.where(np.isfinite(capacity_mw), np.maximum(capacity_mw, 0), 0)
    mw, fleet_mw, count = known_mw[chosen].sum(), known_mw[in_fleet].sum(), chosen.sum()
    share = mw / max(fleet_mw, 1e-9)
    return f"{count} unit{'s' * int(count != 1)} in all, {mw:,.0f} MW, {share:.1%} of the fleet"


def label_of(labels: Sequence[str]) -> str:
    return " / ".join(list(dict.fromkeys(filter(None, labels)))[:2]) or "no type given"


def taken_as(kinds: Texts, in_service: Bools, with_solar: bool, why_no_solar: str) -> Texts:
    causes = dict.fromkeys(NOT_MODELLED, "left out: not modelled")
    if not with_solar:
        causes["solar"] = f"left out: {why_no_solar}"
    taken = [causes.get(kind, kind) for kind in kinds.tolist()]
    return np.where(in_service, np.array(taken, dtype=str), "left out: out of service")


def _kind(labels: Sequence[str]) -> str | None:
    """What is not modelled counts first, as pumped storage whose fuel is hydro; thermal last."""
    words = [re.sub(r"[\W_]+", " ", label.casefold()).strip() for label in labels]
    found = [next((k for k, known in _PATTERNS.items() if known.search(w)), None) for w in words]
    return min(
        filter(None, found), key=lambda k: (k not in NOT_MODELLED, k == "thermal"), default=None
    )
