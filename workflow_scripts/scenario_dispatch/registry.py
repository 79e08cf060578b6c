"""Every strategy and baseline. Adding one takes a module in `strategies/` and a line here."""

from dataclasses import dataclass


@dataclass(frozen=True)
class Entry:
    module: str  # in `scenario_dispatch.strategies`, with a function `make(setup)`
    label: str
    colour: str  # from the Okabe-Ito palette, which colour-blind readers can tell apart
    marker: str = "o"
    random: bool = False  # replicated, each time with its own stream
    uses_model: bool = True  # run once for each error model
    uses_nodes: bool = False  # needs the cached quadrature rule


STRATEGIES = {
    "mc": Entry("monte_carlo", "MC", "#E69F00", "o", random=True),
    "is": Entry("importance", "IS", "#0072B2", "s", random=True),
    "bq": Entry("bayesian", "BQ", "#009E73", "^", uses_nodes=True),
    "tail": Entry("tail", "Tail", "#CC79A7", "D"),
}
BASELINES = {
    "perfect": Entry("perfect", "Perfect", "#56B4E9", "*", uses_model=False),
    "deterministic": Entry("deterministic", "Deterministic", "#777777", "X", uses_model=False),
    "reserve": Entry("reserve", "Reserve", "#D55E00", "P", uses_model=False),
    "dense": Entry("dense", "Dense", "#000000", "v"),
}
ENTRIES = STRATEGIES | BASELINES
