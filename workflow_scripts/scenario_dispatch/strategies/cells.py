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
        """Parse a name such as `fixed-mc-5`, `fixed-dense` or `perfect`."""
        parts = name.split("-")
        if len(parts) == 1:
            return cls(None, name, None)
        if len(parts) == 2:
            return cls(model_named(parts[0]), parts[1], None)
        return cls(model_named(parts[0]), "-".join(parts[1:-1]), int(parts[-1]))

    @property
    def name(self) -> str:
        model = f"{in_path(self.error_model)}-" if self.error_model else ""
        size = f"-{self.scenarios}" if self.scenarios else ""
        return f"{model}{self.strategy}{size}"

    @property
    def entry(self) -> Entry:
        return BASELINES[self.strategy] if self.is_baseline else entry_of(self.strategy)

    @property
    def is_baseline(self) -> bool:
        return self.strategy in BASELINES

    def label(self, with_model: bool = False, with_size: bool = True) -> str:
        size = f" at N = {self.scenarios}" if self.scenarios and with_size else ""
        model = f" ({self.error_model})" if with_model and self.error_model else ""
        return f"{self.entry.label}{size}{model}"


PERFECT, DETERMINISTIC = Cell(None, "perfect", None), Cell(None, "deterministic", None)


def point_of(cell: Cell) -> Cell:
    """The cell from which that one's value of the stochastic solution is measured.

    The fixed model's point is persistence, so it needs no run of its own.
    """
    if cell.error_model in (None, "fixed"):
        return DETERMINISTIC
    return Cell(cell.error_model, "point", None)


def cell_of_forecast(name: str) -> Cell:
    """The cell whose schedule is shared, for a value of `day_ahead.forecast`."""
    return PERFECT if name == PERFECT.strategy else Cell(name, "point", None)


def in_path(error_model: str) -> str:
    """Write a model's hyphens as ~, because hyphens separate the fields of a cell's name."""
    return error_model.replace("-", "~")


def model_named(field: str) -> str:
    return field.replace("~", "-")


def needs_model_in_label(cells: Iterable[Cell]) -> bool:
    """Say whether labels must say which error model is meant."""
    return any(cell.error_model not in (None, "fixed") for cell in cells)


def fit_name(error_model: str, week: str) -> str:
    """The fixed model is fitted once a month, and every other one for each window."""
    return f"fixed-{week[:7]}" if error_model == "fixed" else f"{in_path(error_model)}-{week}"
