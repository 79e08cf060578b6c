import pickle

import numpy as np
import pytest

import scenario_dispatch as sd
from scenario_dispatch.error_models.model import ErrorModel
from scenario_dispatch.strategies.base import Setup, build_strategy
from scenario_dispatch.workflow.settings.plan import plan_studies
from support.systems import START, simulate, system_of, wind_of
from support.workflow import SMALL, Project

MODEL = ErrorModel.of_total(3.0, 0.0, 5.0)
DENSE = """
import scenario_dispatch as sd
from grid_of.cells import cells

def make(scenarios, power):
    centres, weights = cells(scenarios, power)
    return lambda interval, rng: sd.Scenarios(interval.errors.quantile(centres), weights)
"""
CELLS = """
import numpy as np

def cells(size, power):
    edges = np.linspace(0, 1, size + 1) ** power
    return (edges[1:] + edges[:-1]) / 2, np.diff(edges)
"""
DRAWS = """
import scenario_dispatch as sd

def make(scenarios, notes):
    return lambda i, rng: sd.Scenarios(i.errors.sample(scenarios, rng), [1 / scenarios] * scenarios)
"""


def second_day():
    system = system_of([(0, 0, 900, 900, 25)], [(0, 500)], [600] * 72)
    return sd.make_window(system, wind_of(np.arange(72.0), [500]), START + 1, 1)


def run_file(path, text, **options):
    path.parent.mkdir(exist_ok=True)
    path.write_text(text)
    window, own = second_day(), {"name": "mine", "file": str(path), "options": options}
    return simulate(window, MODEL, build_strategy("own", Setup(window, sd.Costs(), 1, own)))


def test_an_interval_has_its_time_and_only_earlier_wind():
    seen = []

    def watching(interval, rng):
        seen.append((interval.time, interval.past_wind_mw))
        return sd.Scenarios([0], [1])

    simulate(second_day(), MODEL, watching)
    for hour, (time, past_mw) in enumerate(seen, 24):
        assert time == START + np.timedelta64(hour, "h")
        assert past_mw.tolist() == [[mw] for mw in range(hour)]
    with pytest.raises(ValueError, match="read-only"):
        past_mw[0] = 1


def test_an_interval_can_be_pickled_without_its_window():
    seen = []
    simulate(second_day(), MODEL, lambda i, rng: seen.append(i) or sd.Scenarios([0], [1]))
    copy = pickle.loads(pickle.dumps(seen[5]))
    assert (copy.time, copy.forecast_mw.tolist()) == (START + np.timedelta64(29, "h"), [28])
    with pytest.raises(sd.StudyError, match="has no `past_wind_mw`"):
        _ = copy.past_wind_mw


@pytest.mark.long
def test_a_copy_of_a_built_in_gives_its_costs_and_an_edit_reruns_only_its_cells(tmp_path):
    own = {
        "my-dense": {"file": "my code/dense.py", "options": {"power": 3}},
        "007": {"file": "my code/draws.py", "random": True, "options": {"notes": "notes.txt"}},
    }
    settings = {"own_strategies": own, "strategies": ["my-dense", "007", "reduction"]}
    settings |= {"baselines": ["dense"], "dense": {"scenarios": 3}, "replications": 3}
    settings["variants"] = {"flat": {"own_strategies": {"my-dense": {"options": {"power": 1}}}}}
    project = Project(tmp_path, SMALL | settings)
    (code := tmp_path / "my code/grid_of").mkdir(parents=True)
    texts = {"../dense.py": DENSE, "cells.py": CELLS, "../draws.py": DRAWS, "../../notes.txt": ""}
    for name, text in texts.items():
        (code / name).write_text(text)
    project.run()

    rows = project.table("sweep").set_index(["variant", "strategy"])
    costs = rows.total_cost
    assert costs["(base)", "my-dense"] == costs["(base)", "dense"] != costs["flat", "my-dense"]
    assert rows.replications["(base)"].to_dict() == {
        "reduction": 1,
        "007": 3,
        "my-dense": 1,
        "dense": 1,
    }
    assert rows.regret_high["(base)", "007"] > rows.regret["(base)", "007"]
    assert "my-dense" in (tmp_path / "results/default/report.html").read_text("utf-8")
    assert "my code/grid_of/cells.py" in (tmp_path / "results/default/provenance.json").read_text()

    (tmp_path / "notes.txt").write_text("new")
    assert project.planned()[1] == [("2020-07-02", "fixed-007-3")]
    (tmp_path / "notes.txt").write_text("")
    (code / "cells.py").write_text(CELLS.replace("np.diff(edges)", "1 / 0"))
    assert [cell for _, cell in project.planned()[1]] == ["fixed-my-dense-3"] * 2
    status, output = project.attempt()
    assert status and "cells.py, line 6: ZeroDivisionError" in output and "Traceback" not in output


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("\ndef make(:", "line 2: invalid syntax"),
        ("\nimport no_such_thing", "line 2: ModuleNotFoundError"),
        ("x = 1", "no function `make"),
        ("\ndef make(): pass", "line 2: TypeError"),
        ("\ndef make(n): pass", "line 2: `make` must return a function"),
        ("def make(n):\n  return lambda i, rng: exit(3)", "interval 0 .* line 2: SystemExit"),
        ("def make(n):\n  return lambda i, rng: [0], [1]", "line 1: `make` must return"),
        ("def make(n):\n  return lambda i, rng: ([0], [1])", "line 2: .* must return `Scenarios"),
        (
            DRAWS.replace("] * scenarios", "] * 2").replace(", notes", ""),
            r"line 5: .* shape \(2,\)",
        ),
    ],
)
def test_a_fault_is_placed_in_the_users_file(tmp_path, text, message):
    with pytest.raises(sd.StudyError, match=message) as caught:
        run_file(tmp_path / "mine.py", text)
    assert f"own_strategies.mine: {tmp_path / 'mine.py'}" in str(caught.value)


def test_two_folders_may_each_have_a_helper_of_the_same_name(tmp_path):
    text = "import helper, scenario_dispatch as sd\n"
    text += "make = lambda n: lambda i, rng: sd.Scenarios([helper.MW], [1])"
    for error_mw in (-1, -7):
        (folder := tmp_path / str(error_mw)).mkdir()
        (folder / "helper.py").write_text(f"MW = {error_mw}")
        assert run_file(folder / "mine.py", text).dispatch_mw[0] == pytest.approx(
            600 - 23 - error_mw
        )


@pytest.mark.parametrize(
    ("own", "message"),
    [
        ({"BQ": {"file": "a.py"}}, "own_strategies.BQ: that name is taken"),
        ({"mine": {"file": "a.py"}}, "own_strategies.mine.file: there is no file .*a.py"),
        ({"mine": {"path": "a.py"}}, "own_strategies.mine.file: must be given.* has `file`"),
        ({}, "not mine. One of your own must be under `own_strategies`"),
    ],
)
def test_a_wrong_entry_stops_the_study_before_it_starts(own, message):
    with pytest.raises(sd.StudyError, match=message):
        plan_studies({"own_strategies": own, "strategies": ["mine"]})
