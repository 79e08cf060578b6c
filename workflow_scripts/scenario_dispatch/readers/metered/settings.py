"""The settings that say how to read a metered file. A setting overrides what the file says."""

import logging
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field

from scenario_dispatch.readers.metered.header import Column

log = logging.getLogger(__name__)
DEFAULT = "the default"


@dataclass(frozen=True)
class Choice:
    """A decision about how to read a file. Both fields are shown to the user."""

    value: str
    origin: str  # the setting or the part of the file that decided it


@dataclass(frozen=True)
class FileSettings:
    key: str  # the config's section
    utc_offset: float  # of the system's standard time, in hours; a notebook may not know it (NaN)
    time_zone: str | None = None
    timestamps: str | None = None
    unit: str | None = None
    where: Mapping[str, str] = field(default_factory=dict)
    # By setting, a value and its origin, to use if neither the setting nor the file gives one.
    inherited: Mapping[str, Sequence[str]] = field(default_factory=dict)
    time: Column = None
    # The rest are for forecasts.
    is_forecast: bool = False
    issued: Column = None  # False says that no column is the time of issue
    horizon: Column = None
    known_hours_ahead: float | None = None
    row_key: Column = None  # the column of probabilities or members, if each has its own row
    keeps_unit: bool = False  # the values are not power, and are not converted

    def choose(
        self, setting: str, in_file: Choice | None, source: str, *, are_equivalent: bool = False
    ) -> Choice | None:
        """The setting if it is given, or else what the file says, or else an inherited value.

        A setting that contradicts the file gets a warning, unless the two `are_equivalent`.
        """
        given = getattr(self, setting)
        if given is not None:
            if in_file and in_file.value != given and not are_equivalent:
                log.warning(
                    f"`{self.key}.{setting}` is {given}, but in {source} {in_file.origin} says "
                    f"{in_file.value}. The setting is used. Remove it if the file is right."
                )
            return Choice(given, f"{self.key}.{setting}")
        if in_file:
            return in_file
        if setting in self.inherited:
            return Choice(*self.inherited[setting])
        return None
