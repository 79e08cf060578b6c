"""Every strategy and baseline. Adding one takes a module in `strategies/` and a line here."""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any

OWN_MODULE = "own"  # the module that runs a user's own strategy


@dataclass(frozen=True)
class Entry:
    module: str  # in `strategies/`, with a function `make(setup, **options)`
    label: str
    colour: str  # from Okabe and Ito's palette and Tol's, which suit colour-blind readers
    marker: str = "o"
    random: bool = False  # it is replicated, each time with its own random numbers
    uses_model: bool = True  # it runs once for each error model
    aims: bool = False  # it places its scenarios by the closed forms of `deciding/`
    nodes: str | None = None  # the module in `strategies/quadrature/` that places its nodes
    node_options: tuple[str, ...] = ()  # the options that go to that module, and not to `make`

    def options_for_make(self, options: Mapping[str, Any]) -> dict[str, Any]:
        return {name: value for name, value in options.items() if name not in self.node_options}

    def options_for_nodes(self, options: Mapping[str, Any]) -> dict[str, Any]:
        return {name: value for name, value in options.items() if name in self.node_options}


STRATEGIES = {
    "mc": Entry("monte_carlo", "MC", "#E69F00", "o", random=True),
    "is": Entry("importance", "IS", "#0072B2", "s", random=True, aims=True),
    "bq": Entry("bayesian", "BQ", "#009E73", "^", nodes="nodes", node_options=("length_scale",)),
    "tail": Entry("tail", "Tail", "#CC79A7", "D", aims=True),
    "lhs": Entry("latin_hypercube", "LHS", "#332288", "<", random=True),
    "sobol": Entry("sobol", "Sobol", "#56B4E9", ">", random=True),
    "reduction": Entry("reduction", "Reduction", "#882255", "p", nodes="selection"),
    "historical": Entry("historical", "Historical", "#999933", "d", random=True),
}
BASELINES = {
    "perfect": Entry("perfect", "Perfect", "#BBBBBB", "*", uses_model=False),
    "deterministic": Entry("deterministic", "Deterministic", "#777777", "X", uses_model=False),
    "point": Entry("point", "Point", "#44AA99", "H"),
    "reserve": Entry("reserve", "Reserve", "#D55E00", "P", uses_model=False),
    "margin": Entry("margin", "Margin", "#117733", "h"),
    "dense": Entry("dense", "Dense", "#000000", "v"),
}
ENTRIES = STRATEGIES | BASELINES

OWN_LOOKS = (("#E4002B", "*"), ("#7F4F24", "h"), ("#9B30FF", "8"), ("#004D40", "H"))
_own: dict[str, Entry] = {}


def entry_of(name: str) -> Entry:
    """Look up a strategy. An unknown name is a user's own, and gets the next of `OWN_LOOKS`."""
    if name in STRATEGIES:
        return STRATEGIES[name]
    if name not in _own:
        colour, marker = OWN_LOOKS[len(_own) % len(OWN_LOOKS)]
        _own[name] = Entry(OWN_MODULE, name, colour, marker)
    return _own[name]
