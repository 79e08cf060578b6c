"""The components of one kind, with their static and their time-varying attributes."""

from collections.abc import Collection, Mapping
from dataclasses import dataclass, replace
from typing import Any

import numpy as np
import pandas as pd

from scenario_dispatch.common.arrays import Bools, Floats, Texts
from scenario_dispatch.errors import StudyError
from scenario_dispatch.readers.text import normalised

# Labels, and attributes that only an expansion, investment periods or an AC power flow use.
NO_EFFECT = {
    *("name", "carrier", "type", "active", "weight", "control", "q_set", "length"),
    *("capital_cost", "overnight_cost", "discount_rate", "fom_cost", "terrain_factor"),
    *("build_year", "lifetime"),
}
NO_EFFECT_PARTS = ("_nom", "_per_period")
# These take effect only where `committable` is set.
OF_COMMITMENT = (
    *("start_up_cost", "shut_down_cost", "stand_by_cost", "min_up_time", "min_down_time"),
    *("up_time_before", "down_time_before", "ramp_limit_start_up", "ramp_limit_shut_down"),
)
AT_BUSES = ("Generator", "Load", "StorageUnit", "Store", "Link", "Line", "Transformer")
NO_CARRIER = "no carrier"


@dataclass(frozen=True)
class Components:
    kind: str  # as PyPSA names it, such as "StorageUnit"
    source: str
    snapshots: pd.Index
    static: pd.DataFrame
    dynamic: Mapping[str, pd.DataFrame]  # a column here replaces the static value
    piecewise: Mapping[str, pd.DataFrame]
    defaults: pd.DataFrame  # PyPSA's own table of the attributes

    @classmethod
    def of(cls, given: Any, snapshots: pd.Index, source: str) -> "Components":
        tables = given.static, given.dynamic, given.piecewise, given.defaults
        return cls(given.name, source, snapshots, *tables)

    def __len__(self) -> int:
        return len(self.static)

    @property
    def name(self) -> Texts:
        return np.array(self.static.index.tolist(), str)

    @property
    def nominal(self) -> Floats:
        """Its capacity, in MW or MWh."""
        return self.steady("nominal")

    @property
    def label(self) -> Texts:
        carrier = self.texts("carrier")
        return np.where(carrier == "", NO_CARRIER, carrier)

    def has(self, attribute: str) -> bool:
        return attribute in self.static

    def chosen(self, is_chosen: Bools) -> "Components":
        return replace(self, static=self.static[is_chosen])

    def built(self) -> "Components":
        """One without capacity is absent."""
        return self.chosen(self.nominal > 0)

    def with_columns(self, columns: pd.DataFrame) -> "Components":
        return replace(self, static=self.static.assign(**columns.loc[self.static.index]))

    def texts(self, attribute: str) -> Texts:
        return np.array(self.static[attribute].fillna("").tolist(), str)

    def flags(self, attribute: str) -> Bools:
        return np.array(self.static[attribute], bool)

    def series(self, attribute: str) -> Floats:
        """Return (snapshots, components). It has NaN only if that is the attribute's default."""
        static = self._numbers(self.static[attribute], attribute)
        values = np.broadcast_to(static, (len(self.snapshots), len(self)))
        has_series = self._is_in(self.dynamic, attribute)
        if has_series.any():
            values = values.copy()
            given = self.dynamic[attribute][self.static.index[has_series]]
            values[:, has_series] = self._numbers(given.reindex(self.snapshots), attribute)
        if pd.notna(self.defaults.default.get(attribute, np.nan)):
            is_blank = np.isnan(values if has_series.any() else values[:1])
            if is_blank.any():
                first = self.snapshots[np.argwhere(is_blank.T)[0, 1]]
                self.refuse(is_blank.any(axis=0), f"has no {attribute} at {first}. Fill it in.")
        return values

    def varies(self, attribute: str) -> Bools:
        if not self._is_in(self.dynamic, attribute).any():
            return np.zeros(len(self), bool)
        values = self.series(attribute)
        return np.asarray(~np.isclose(values, values[0], 1e-9, 0, equal_nan=True).all(axis=0))

    def steady(self, attribute: str) -> Floats:
        """Return an attribute that the dispatch takes as one number for all snapshots."""
        self.refuse(
            self.varies(attribute),
            f"has a series of {attribute}, which is not modelled. Give it one value, such as its "
            "mean, and drop the series.",
        )
        self.refuse(
            self._is_in(self.piecewise, attribute),
            f"has a piecewise {attribute}, which is not modelled. Give it one value.",
        )
        return np.array(self.series(attribute)[0])

    def refuse(self, is_wrong: Bools | np.bool, cause: str) -> None:
        if count := int(is_wrong.sum()):
            others = f" and {count - 1:,} more: each" if count > 1 else ""
            name = str(self.name[is_wrong.argmax()])
            raise StudyError(f"{self.source}: {self.kind} {name!r}{others} {cause}")

    def require_only(self, read: Collection[str]) -> None:
        """Refuse any input that is set and is not among those `read`, also one that is new."""
        for attribute in input_names(self.defaults):
            has_no_effect = attribute in NO_EFFECT or any(p in attribute for p in NO_EFFECT_PARTS)
            if attribute in read or has_no_effect or not self.has(attribute):
                continue
            default = self.defaults.default[attribute]
            self.refuse(
                self._differs(attribute, default),
                f"sets {attribute}, which is not modelled and would change the dispatch. Reset it "
                f"to PyPSA's default of {default}, without a series.",
            )

    def require_clean(self, buses: pd.Index) -> None:
        """PyPSA reads a CSV folder with such faults, and takes defaults for what it lost."""
        known = {normalised(name): name for name in self.defaults.index}
        for heading in self.static.columns.difference(self.defaults.index):
            if meant := known.get(normalised(str(heading))):
                raise StudyError(
                    f"{self.source}: {self.kind} has a column {heading!r}, which PyPSA does not "
                    f"take for {meant}. Rename it, or remove it."
                )
        self.refuse(self.static.index.duplicated(), "is listed twice. Rename one.")
        for end in filter(self.has, ("bus", "bus0", "bus1") if self.kind in AT_BUSES else ()):
            self.refuse(
                ~self.static[end].isin(buses).to_numpy(),
                f"has a {end} that is not among the buses. Correct it. A CSV file must have its "
                "header in the first line, and the names in the first column.",
            )
        for attribute in input_names(self.defaults):
            named = self.dynamic[attribute].columns if attribute in self.dynamic else pd.Index([])
            if len(unknown := named.difference(self.static.index)):
                name = unknown[0]
                raise StudyError(
                    f"{self.source}: the series {attribute} has a column {name!r}, but there is no "
                    f"such {self.kind}. Rename it, or remove it."
                )

    def _differs(self, attribute: str, default: Any) -> Bools:
        if self.defaults.type[attribute] == "string":
            return np.asarray(self.texts(attribute) != "")
        values = self.series(attribute)
        values = values if self._is_in(self.dynamic, attribute).any() else values[:1]
        is_default = np.isclose(values, float(default), 0, 0, equal_nan=True)
        return np.asarray(~is_default.all(axis=0))

    def _is_in(self, tables: Mapping[str, pd.DataFrame], attribute: str) -> Bools:
        if attribute not in tables:
            return np.zeros(len(self), bool)
        return np.asarray(self.static.index.isin(tables[attribute].columns.get_level_values(0)))

    def _numbers(self, values: pd.Series | pd.DataFrame, attribute: str) -> Floats:
        try:
            return np.asarray(values.to_numpy(float))
        except (TypeError, ValueError) as error:
            raise StudyError(
                f"{self.source}: the {attribute} of a {self.kind} is no number ({error}). "
                "Correct it."
            ) from None


def input_names(defaults: pd.DataFrame) -> pd.Index:
    """The attributes that a user sets, from PyPSA's table of them. The others are results."""
    return defaults.index[defaults.status.str.contains("Input")]
