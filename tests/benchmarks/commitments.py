"""What scenarios and the network add to the time of a week's commitment."""

import scenario_dispatch as sd
from benchmarks.common import COSTS, target, timed
from scenario_dispatch.commitment.deciding import CellChoice, schedules_of
from scenario_dispatch.dispatch.on_schedules import SchedulesTask, run_schedules
from scenario_dispatch.error_models import ahead
from scenario_dispatch.strategies.base import streams_of
from scenario_dispatch.strategies.cells import PERFECT, Cell
from support.commitments import task_of

WEEKS = ("2020-01-08", "2020-04-08", "2020-07-08", "2020-10-08")
POINT, FIVE = Cell("day-ahead", "point", None), Cell("day-ahead", "tail", 5)


def commitment():
    print(f"An hourly week's schedule from RTS-GMLC's day-ahead wind; means of {len(WEEKS)} weeks")
    point, five, twenty = (
        _seconds("copper-plate", one) for one in (POINT, FIVE, Cell("day-ahead", "tail", 20))
    )
    target(f"five scenarios, {five:.0f} s against the point's {point:.0f}", five / point, at_most=3)
    print(f"  twenty scenarios: {twenty:.0f} s, which is {twenty / point:.1f} times the point")
    for name, cell, plate in (("the point", POINT, point), ("five scenarios", FIVE, five)):
        seconds = _seconds("dc", cell)
        print(f"  {name} on the network: {seconds:.0f} s, {seconds / plate:.1f} times the plate")

    window = _window("dc", WEEKS[2])
    task = SchedulesTask("perfect", window, None, COSTS, _schedules(window, PERFECT))
    unserved_mwh = sum(day["unserved_mwh"] for day in run_schedules(task).days)
    target("MWh that `perfect` sheds on the network", unserved_mwh, at_most=1e-3)


def _window(network, week):
    system = sd.read_system(interval_minutes=60, network=network)
    return sd.make_window(system, sd.read_wind(interval_minutes=60), week)


def _schedules(window, cell):
    forecast = cell.error_model and ahead.of_built_in(window, 12, cell.error_model, 30)
    choice = CellChoice(cell, forecast, {}, streams_of(cell.name, None, None))
    return schedules_of(task_of(window), choice)[0]


def _seconds(network, cell):
    return sum(timed(_schedules, _window(network, week), cell)[0] for week in WEEKS) / len(WEEKS)
