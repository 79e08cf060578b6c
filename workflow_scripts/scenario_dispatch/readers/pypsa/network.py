"""Opens a network with PyPSA, and refuses what concerns the whole of it."""

import logging
import os
import re
from collections.abc import Iterator
from contextlib import contextmanager
from functools import cached_property
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd

from scenario_dispatch.common.arrays import Floats
from scenario_dispatch.errors import StudyError
from scenario_dispatch.readers.pypsa.components import Components, input_names
from scenario_dispatch.readers.pypsa.snapshots import Snapshots

OLDEST_RELEASE = (1, 4)  # as in pyproject.toml
MAX_BYTES = 4 * 2**30
# An interior-point solver leaves tiny capacities where it builds nothing.
NOISE_OF_PEAK_LOAD = 1e-6
NOMINAL = {
    "Generator": "p_nom",
    "StorageUnit": "p_nom",
    "Store": "e_nom",
    "Link": "p_nom",
    "Process": "p_nom",
    "Line": "s_nom",
    "Transformer": "s_nom",
}
KINDS = ("Bus", "Carrier", "Load", "GlobalConstraint", *NOMINAL)
# These limit what is built, and not how it is dispatched.
EXPANSION_LIMITS = (
    "tech_capacity_expansion_limit",
    "transmission_expansion_cost_limit",
    "transmission_volume_expansion_limit",
)
# The files of a CSV folder that can change a study. A series has its attribute after a hyphen.
OF_FOLDER = re.compile(
    r"crs\.json|(network|snapshots|investment_periods|scenarios|buses|carriers|loads|generators|"
    r"storage_units|stores|links|processes|lines|transformers|line_types|transformer_types|"
    r"global_constraints)(-.+)?\.csv"
)


def source_of(given: Any) -> str:
    """Name a path, or a network in memory, in messages."""
    return str(given) if isinstance(given, str | os.PathLike) else "The PyPSA network"


def files_of(path: Path) -> list[Path]:
    if path.is_dir():
        return sorted(file for file in path.iterdir() if OF_FOLDER.fullmatch(file.name))
    if not path.is_file():
        raise StudyError(f"{path}: not found. Correct `system.path`.")
    return [path]


class Network:
    """`given` is a path, or a `pypsa.Network`, which is never changed."""

    def __init__(self, given: Any) -> None:
        self.source = source_of(given)
        if isinstance(given, str | os.PathLike):
            self._n = _read(Path(given).expanduser())
        elif isinstance(given, _pypsa(self.source).Network):
            self._n = given
        else:
            raise StudyError(
                f"path: must be a path or a pypsa.Network, not a {type(given).__name__}."
            )
        self._require_one_period()
        self._tables = {kind: self._active(kind) for kind in KINDS}
        self._require_no_global_constraint()

    @cached_property
    def snapshots(self) -> Snapshots:
        return Snapshots(self._n.snapshots, self._n.snapshot_weightings, self.source)

    def components(self, kind: str) -> Components:
        """The active ones. If their kind has a capacity, it is in their `nominal`."""
        table = self._tables[kind]
        if kind in ("Line", "Transformer"):
            table = table.with_columns(self._impedances[kind])
        if kind not in NOMINAL:
            return table
        nominal = NOMINAL[kind]
        capacity = table.steady(nominal)
        if self.is_solved:
            optimal = table.steady(f"{nominal}_opt")
            optimal = np.where(np.abs(optimal) < self._noise, 0.0, optimal)
            capacity = np.where(table.flags(f"{nominal}_extendable"), optimal, capacity)
        table.refuse(capacity < 0, f"has a negative {nominal}. Correct it.")
        return table.with_columns(pd.DataFrame({"nominal": capacity}, table.static.index))

    @cached_property
    def is_solved(self) -> bool:
        """A network that has optimal capacities but no objective may or may not be meant so."""
        if self._n.is_solved:
            return True
        for kind, nominal in NOMINAL.items():
            table = self._tables[kind]
            optimal = table.steady(f"{nominal}_opt")
            differs = (optimal > 0) & (optimal != table.steady(nominal))
            table.refuse(
                table.flags(f"{nominal}_extendable") & differs,
                f"has a {nominal}_opt, but the network has no objective, so it does not count as "
                f"solved. Call `n.optimize.fix_optimal_capacities()`, or set {nominal}_opt to 0.",
            )
        return False

    @property
    def extendable_count(self) -> int:
        flags = [self._tables[kind].flags(f"{one}_extendable") for kind, one in NOMINAL.items()]
        return int(np.concatenate(flags).sum())

    @property
    def has_degrees(self) -> bool:
        """Whether the buses' x and y are longitude and latitude."""
        return bool(self._n.crs.is_geographic)

    @cached_property
    def load_mw(self) -> Floats:
        """(snapshots, loads)"""
        loads = self.components("Load")
        return -loads.steady("sign") * loads.series("p_set")

    @cached_property
    def _noise(self) -> float:
        return float(NOISE_OF_PEAK_LOAD * self.load_mw.sum(axis=1).max())

    def _active(self, kind: str) -> Components:
        table = Components.of(self._n.components[kind], self._n.snapshots, self.source)
        table.require_clean(self._n.components["Bus"].static.index)
        return table.chosen(table.flags("active")) if table.has("active") else table

    @cached_property
    def _impedances(self) -> dict[str, pd.DataFrame]:
        """PyPSA applies the standard types and the taps, on a copy of the buses and branches."""
        pypsa = _pypsa(self.source)
        with _quietly(pypsa):
            grid = pypsa.Network(ignore_standard_types=True)
            for kind in ("LineType", "TransformerType", "Bus", "Line", "Transformer"):
                static, defaults = self._n.components[kind].static, grid.components[kind].defaults
                inputs = static.columns.intersection(input_names(defaults))
                grid.add(kind, static.index, **static[inputs])
            try:
                grid.calculate_dependent_values()
            except ValueError as error:
                raise StudyError(f"{self.source}: {error}. Correct the `type`.") from None
        columns = ["x_pu_eff", "r_pu_eff", "s_nom"]
        return {
            "Line": grid.components["Line"].static[columns],
            "Transformer": grid.components["Transformer"].static[[*columns, "phase_shift"]],
        }

    def _require_one_period(self) -> None:
        if self._n.has_scenarios:
            raise StudyError(
                f"{self.source}: has scenarios, which are not modelled. Take one of them, with "
                "`n.get_scenario(name)`."
            )
        if self._n.has_periods:
            raise StudyError(
                f"{self.source}: has investment periods, which are not modelled. Make a network of "
                "one period, with dates as its snapshots and the components that are active then."
            )

    def _require_no_global_constraint(self) -> None:
        limits = self._tables["GlobalConstraint"]
        limits.refuse(
            ~np.isin(limits.texts("type"), EXPANSION_LIMITS),
            "limits the dispatch of all snapshots together, which is not modelled. Remove it with "
            '`n.remove("GlobalConstraint", name)`. To keep its effect, first add its price to the '
            "generators' marginal_cost: for CO₂, that is −mu × co2_emissions ÷ efficiency.",
        )


def _read(path: Path) -> Any:
    files = files_of(path)
    if sum(file.stat().st_size for file in files) > MAX_BYTES:
        raise StudyError(
            f"{path}: is larger than the limit of {MAX_BYTES // 2**30} GB. Save it with fewer "
            "snapshots, or without the results of its optimisation."
        )
    for file in files:
        if file.suffix == ".csv":
            _require_commas(file)
    pypsa = _pypsa(str(path))
    with _quietly(pypsa):
        n = pypsa.Network()
        try:
            if path.is_dir():
                n.import_from_csv_folder(path)
            else:
                n.import_from_netcdf(path)
        except Exception as error:  # it has no error of its own for a damaged file
            cause = " ".join(str(error).split()).partition(". ")[0][:200]
            raise StudyError(
                f"{path}: PyPSA cannot read it ({type(error).__name__}: {cause}). Save it again, "
                "with `n.export_to_netcdf` or `n.export_to_csv_folder`."
            ) from None
    if n.components["Bus"].static.empty:
        raise StudyError(f"{path}: has no bus, so it is no PyPSA network. Correct `system.path`.")
    return n


def _require_commas(file: Path) -> None:
    """PyPSA would find no column in a series, and take the static value in its place."""
    with file.open("rb") as stream:
        header = stream.readline()
    if b"," not in header and re.search(rb"[;\t|]", header):
        raise StudyError(
            f"{file}: has no commas between its cells, and PyPSA reads no other form. Save it with "
            "commas, and with decimal points."
        )


def _pypsa(source: str) -> Any:
    try:
        import pypsa
    except ImportError:
        found = "it is not installed"
    else:
        if tuple(map(int, pypsa.__version__.split(".")[:2])) >= OLDEST_RELEASE:
            return pypsa
        found = f"{pypsa.__version__} is too old"
    raise StudyError(
        f"{source}: reading it needs PyPSA, and {found}. Install it with "
        '`pip install "scenario-dispatch[pypsa]"`.'
    )


@contextmanager
def _quietly(pypsa: Any) -> Iterator[None]:
    """Left alone, PyPSA looks for a new release online, and sets up the root logger.

    What it would warn of is either harmless, or refused by `Components.require_clean`.
    """
    root, handler = logging.getLogger(), logging.NullHandler()
    own = logging.getLogger("pypsa")
    level = own.level
    root.addHandler(handler)
    own.setLevel(logging.CRITICAL)
    try:
        with pypsa.option_context(
            "general.allow_network_requests", False, "api.legacy_string_dtype", True
        ):
            yield
    finally:
        root.removeHandler(handler)
        own.setLevel(level)
