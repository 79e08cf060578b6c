"""The settings under `balancing`, which a config and the library both take."""

from typing import Annotated, Any

from pydantic import AfterValidator, BeforeValidator, Discriminator, Tag

from scenario_dispatch.common.setting_errors import checked
from scenario_dispatch.common.setting_types import (
    MayBeEmpty,
    Nullable,
    Number,
    Ordered,
    Positive,
    Section,
    listed,
    null,
)

LONGEST_UNBALANCED_MINUTES = 15  # beyond this lead, `fast_units: null` means true


def _switch_or_names(value: Any) -> Any:
    """`--config` hands over true and false as text."""
    if isinstance(value, str):
        value = {"true": True, "false": False}.get(value.lower(), null(value))
    return value if value is None or isinstance(value, bool) else listed(value) or False


def _share(value: float) -> float:
    if not 0 < value <= 1:
        raise ValueError("must be a share above 0 and at most 1, such as 0.85 for 85%")
    return value


def _bus_name(value: Any) -> str | None:
    return None if null(value) is None else str(value)


SwitchOrNames = Annotated[
    Annotated[bool | None, Tag("[switch]")] | Annotated[list[str], Ordered, Tag("[names]")],
    Discriminator(lambda value: "[names]" if isinstance(value, list) else "[switch]"),
    BeforeValidator(_switch_or_names),
]


class AddedBattery(Section):
    bus: Annotated[str | None, BeforeValidator(_bus_name)] = None  # the copper plate needs none
    power_mw: Positive
    energy_mwh: Positive
    efficiency: Annotated[Number, AfterValidator(_share)] = 0.85


class BalancingSettings(Section):
    fast_units: SwitchOrNames = None
    system_batteries: Annotated[bool | None, Nullable] = None
    batteries: Annotated[dict[str, AddedBattery], MayBeEmpty] = {}

    @classmethod
    def of(cls, given: Any) -> "BalancingSettings":
        """Check the section as a program gives it."""
        return checked(cls, given, "balancing")

    def at_lead(self, minutes: int) -> "BalancingSettings":
        """At a short lead, the default is no fast units. Where None remains, it means true."""
        if self.fast_units is None and minutes <= LONGEST_UNBALANCED_MINUTES:
            return self.model_copy(update={"fast_units": False})
        return self

    def with_storage_default(self, uses_storage: bool) -> "BalancingSettings":
        """Unless `system_batteries` is set, the system's format says whether they take part."""
        if self.system_batteries is None:
            return self.model_copy(update={"system_batteries": uses_storage})
        return self

    @property
    def has_batteries(self) -> bool:
        return bool(self.system_batteries or self.batteries)

    @property
    def is_on(self) -> bool:
        return self.fast_units is not False or self.has_batteries
