"""The sets of a study's variants that differ in one thing, and so can share a table and a figure.

Their forecasts may differ too. The study itself counts as the variant `BASE`.
"""

import json
from collections.abc import Callable, Mapping
from typing import Any

from scenario_dispatch.errors import StudyError
from scenario_dispatch.readers.balancing_settings import LONGEST_UNBALANCED_MINUTES
from scenario_dispatch.workflow.settings.config import Config
from scenario_dispatch.workflow.settings.records import SweptBatteries, SweptLead
from scenario_dispatch.workflow.settings.sources import Sources

_FREE_IN_A_SWEEP = (
    "error_models",
    "own_error_models",
    "study",
    "variants",
    "sweep",
    "trace",
    "unit_output",
    "figures",
)


def require_one_grid(configs: Mapping[str, Config]) -> None:
    """Refuse variants that would differ in their fast units only because their leads do."""
    leads = {
        name: config.lead_minutes
        for name, config in configs.items()
        if config.balancing.fast_units is None and config.decision == "dispatch"
    }
    short = [name for name, minutes in leads.items() if minutes <= LONGEST_UNBALANCED_MINUTES]
    long = [name for name in leads if name not in short]
    if short and long:
        raise StudyError(
            f"balancing.fast_units: is not set, so fast units would respond in {long[0]}, at a "
            f"lead of {leads[long[0]]} minutes, but not in {short[0]}, at {leads[short[0]]}. Their "
            "prices could not be compared. Set it to true or to false, for all leads."
        )


def lead_sweeps(configs: Mapping[str, Config]) -> list[SweptLead]:
    def take_lead(settings: dict[str, Any]) -> float:
        return float(settings.pop("lead_intervals"))

    swept = []
    for names in _sweeps(configs, take_lead):
        for name in names:
            config = configs[name]
            swept.append(SweptLead(names[0], name, config.lead_intervals, config.lead_minutes))
    return swept


def battery_sweeps(configs: Mapping[str, Config]) -> list[SweptBatteries]:
    """These differ in the total power of the batteries that they add."""

    def take_power_mw(settings: dict[str, Any]) -> float:
        added = settings["balancing"].pop("batteries")
        return float(sum(battery["power_mw"] for battery in added.values()))

    swept = []
    for names in _sweeps(configs, take_power_mw):
        wind = Sources(configs[names[0]]).wind.described()
        for name in names:
            added = configs[name].balancing.batteries.values()
            power_mw = sum(battery.power_mw for battery in added)
            energy_mwh = sum(battery.energy_mwh for battery in added)
            swept.append(SweptBatteries(names[0], wind, name, power_mw, energy_mwh))
    return swept


def _sweeps(
    configs: Mapping[str, Config], take_out: Callable[[dict[str, Any]], float]
) -> list[list[str]]:
    """`take_out` removes the swept setting and returns its value.

    Of several variants with one value, the first counts.
    """
    by_others: dict[str, dict[float, str]] = {}
    for name, config in configs.items():
        others = {key: one for key, one in config.plain().items() if key not in _FREE_IN_A_SWEEP}
        value = take_out(others)
        by_others.setdefault(json.dumps(others), {}).setdefault(value, name)
    return [list(sweep.values()) for sweep in by_others.values() if len(sweep) > 1]
