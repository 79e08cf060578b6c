"""The settings under `day_ahead`, which a config and the library both take."""

from typing import Annotated, Any

from pydantic import Field

from scenario_dispatch.common.setting_errors import checked
from scenario_dispatch.common.setting_types import Number, Section, Text, Whole

MOST_PATHS = 100  # scenarios in one commitment


class DayAheadSettings(Section):
    forecast: Text = None
    decided_at_hour: Annotated[Whole, Field(ge=0, le=24)] = 12
    spinning_margin: Annotated[Number, Field(ge=0, le=0.5)] = 0.03
    gap: Annotated[Number, Field(ge=0, le=0.5)] = 0.001

    @classmethod
    def of(cls, given: Any) -> "DayAheadSettings":
        """Check the section as a program gives it."""
        return checked(cls, given, "day_ahead")
