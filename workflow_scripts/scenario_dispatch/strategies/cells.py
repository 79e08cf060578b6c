"""A cell of the study's grid: one strategy, with its error model and N where they apply."""

from collections.abc import Iterable
from dataclasses import dataclass

from scenario_dispatch.strategies.registry import BASELINES, Entry, entry_of


@dataclass(frozen=True)
class Cell:
    error_model: str | None
    strategy: str
    scenarios: int | None

    @classmethod
    def named(cls, name: str) -> "Cell":
        """From a name such as `fixed-mc-5`, `fixed-dense` or `perfect`."""
        if "-" not in name:
            return cls(None, name, None)
        model, *parts = name.split("-")
        scenarios = int(parts.pop()) if parts[1:] else None
        return cls(model_named(model), "-".join(parts), scenarios)

    @property
    def name(self) -> str:
        model = self.error_model and in_path(self.error_model)
        return "-".join(map(str, filter(None, (model, self.strategy, self.scenarios))))

    @property
    def entry(self) -> Entry:
        return BASELINES[self.strategy] if self.is_baseline else entry_of(self.strategy)

    @property
    def is_baseline(self) -> bool:
        """A user's strategy may be older than a baseline of the same name, but it has an N."""
        return self.scenarios is None and self.strategy in BASELINES

    def label(self, with_model: bool = False, with_size: bool = True) -> str:
        size = f" at N = {self.scenarios}" if self.scenarios and with_size else ""
        model = f" ({self.error_model})" if with_model and self.error_model else ""
        return f"{self.entry.label}{size}{model}"


# Regret and the value of the stochastic solution are measured from these, so they always run.
PERFECT, DETERMINISTIC = Cell(None, "perfect", None), Cell(None, "deterministic", None)


def in_path(error_model: str) -> str:
    """Hyphens part the fields of a cell's name, so a model's own are written as ~."""
    return error_model.replace("-", "~")


def model_named(field: str) -> str:
    return field.replace("~", "-")


def names_models(cells: Iterable[Cell]) -> bool:
    """Whether labels must say which error model is meant."""
    return any(cell.error_model not in (None, "fixed") for cell in cells)


def fit_name(error_model: str, week: str) -> str:
    """The fixed model is fitted once a month, and every other one for each window."""
    return f"fixed-{week[:7]}" if error_model == "fixed" else f"{in_path(error_model)}-{week}"
