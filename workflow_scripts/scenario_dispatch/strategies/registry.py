"""Every strategy and baseline. Adding one takes a module in `strategies/` and a line here."""

from dataclasses import dataclass


@dataclass(frozen=True)
class Entry:
    module: str  # in `scenario_dispatch.strategies`, with a function `make(setup)`
    label: str
    colour: str  # from Okabe and Ito's palette and Tol's, which suit colour-blind readers
    marker: str = "o"
    random: bool = False  # replicated, each time with its own stream
    uses_model: bool = True  # run once for each error model
    aims: bool = False  # it places its scenarios by the closed forms of `merit_order.py`
    nodes: str | None = (
        None  # the module in `scenario_dispatch.strategies.quadrature` that makes its rule
    )
    options: tuple[str, ...] = ()  # the keys of its section of the config


STRATEGIES = {
    "mc": Entry("monte_carlo", "MC", "#E69F00", "o", random=True),
    "is": Entry(
        "importance", "IS", "#0072B2", "s", random=True, aims=True, options=("defensive_share",)
    ),
    "bq": Entry(
        "bayesian", "BQ", "#009E73", "^", nodes="nodes", options=("length_scale", "normalise")
    ),
    "tail": Entry("tail", "Tail", "#CC79A7", "D", aims=True),
    "lhs": Entry("latin_hypercube", "LHS", "#332288", "<", random=True),
    "sobol": Entry("sobol", "Sobol", "#56B4E9", ">", random=True),
    "reduction": Entry("reduction", "Reduction", "#882255", "p", nodes="selection"),
    "historical": Entry("historical", "Historical", "#999933", "d", random=True),
}
BASELINES = {
    "perfect": Entry("perfect", "Perfect", "#BBBBBB", "*", uses_model=False),
    "deterministic": Entry("deterministic", "Deterministic", "#777777", "X", uses_model=False),
    "reserve": Entry("reserve", "Reserve", "#D55E00", "P", uses_model=False),
    "margin": Entry("margin", "Margin", "#117733", "h"),
    "dense": Entry("dense", "Dense", "#000000", "v"),
}
ENTRIES = STRATEGIES | BASELINES

OWN_LOOKS = (("#E4002B", "*"), ("#7F4F24", "h"), ("#9B30FF", "8"), ("#004D40", "H"))
_own: dict[str, Entry] = {}


def entry_of(name: str) -> Entry:
    """Of a strategy. Any other name is a user's own, and those take their looks in turn."""
    if name not in STRATEGIES and name not in _own:
        _own[name] = Entry("own", name, *OWN_LOOKS[len(_own) % len(OWN_LOOKS)])
    return STRATEGIES.get(name) or _own[name]
