"""A cell of the study's grid: one strategy, with its error model and N where they apply."""

from dataclasses import dataclass

from scenario_dispatch.registry import BASELINES, Entry, entry_of

ERROR_MODELS = ("fixed", "conditional")


@dataclass(frozen=True)
class Cell:
    error_model: str | None
    strategy: str
    scenarios: int | None

    @classmethod
    def named(cls, name: str) -> "Cell":
        """From a name such as `fixed-mc-5`, `fixed-dense` or `perfect`."""
        parts = name.split("-")
        error_model = parts.pop(0) if parts[0] in ERROR_MODELS else None
        scenarios = int(parts.pop()) if parts[-1].isdigit() else None
        return cls(error_model, "-".join(parts), scenarios)

    @property
    def name(self) -> str:
        return "-".join(map(str, filter(None, (self.error_model, self.strategy, self.scenarios))))

    @property
    def entry(self) -> Entry:
        return entry_of(self.strategy)

    @property
    def is_baseline(self) -> bool:
        return self.strategy in BASELINES

    def label(self, with_model: bool = False) -> str:
        size = f" at N = {self.scenarios}" if self.scenarios else ""
        model = f" ({self.error_model})" if with_model and self.error_model else ""
        return f"{self.entry.label}{size}{model}"


# Regret and the value of the stochastic solution are measured from these, so they always run.
PERFECT, DETERMINISTIC = Cell(None, "perfect", None), Cell(None, "deterministic", None)


def fit_name(error_model: str, week: str) -> str:
    """The fixed model is fitted once a month, and the conditional one for each window."""
    period = week[:7] if error_model == "fixed" else week
    return f"{error_model}-{period}"
