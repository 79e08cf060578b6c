"""Schedules as rows: of each unit's hours, and of each day."""

from collections.abc import Iterator, Mapping
from typing import Any

from scenario_dispatch.commitment.schedule import MEDIAN, Schedule
from scenario_dispatch.common.arrays import Texts

HOUR_COLUMNS = ["week", "time", "unit", "fuel", "on", "start", "output_mw", "load_mw"]


def hour_rows(schedule: Schedule, names: Texts) -> Iterator[list[Any]]:
    """Rows with `HOUR_COLUMNS`. `on` and `start` are empty for a unit that is not committed."""
    fleet, starts, week = schedule.fleet, schedule.starts, str(schedule.first_day)
    output_mw = schedule.output_mw.round(4)
    for t, load_mw in enumerate(schedule.load_mw[:, MEDIAN].round(2)):
        time = f"{schedule.first_day + t // 24} {t % 24:02}:00:00"
        for g, name in enumerate(names.tolist()):
            on = int(schedule.on[t, g]) if fleet.is_slow[g] else None
            start = int(starts[t, g]) if fleet.is_slow[g] else None
            yield [week, time, name, str(fleet.fuel[g]), on, start, output_mw[t, g], load_mw]
        yield [week, time, "(all wind)", "Wind", None, None, schedule.wind_mw[t].round(4), load_mw]
        if schedule.charge_mwh.size:
            battery_mw = schedule.battery_mw[t].round(4)
            yield [week, time, "(all batteries)", "Storage", None, None, battery_mw, load_mw]


def replication_rows(schedules: Mapping[int | None, Schedule], names: Texts) -> Iterator[list[Any]]:
    """Rows with the replication, and then `HOUR_COLUMNS`."""
    for number, schedule in schedules.items():
        yield from ([number, *row] for row in hour_rows(schedule, names))


def day_records(schedule: Schedule) -> Iterator[dict[str, Any]]:
    starts = schedule.starts.reshape(len(schedule.cost), -1).sum(axis=1)
    for i, cost in enumerate(schedule.cost):
        yield {
            "week": str(schedule.first_day),
            "day": str(schedule.first_day + i),
            "horizon_hours": schedule.horizon_hours[i],
            "cost": cost,
            "gap": schedule.gap[i].round(9),
            "starts": starts[i],
            "load_seen": schedule.load_seen,
            "wind_seen": schedule.wind_seen,
            "mip_gap_dollars": schedule.gap_dollars[i].round(2),
            "stand_in_hours": schedule.stand_in_hours[i],
        }
