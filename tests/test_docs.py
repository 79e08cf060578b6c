import re

import numpy as np
import pytest

import scenario_dispatch as sd
from support.workflow import ROOT

PAGE = (ROOT / "docs/library.md").read_text(encoding="utf-8")


def test_the_example_dispatches_a_day():
    names = {}
    exec(re.search(r"```python\n(.*?)```", PAGE, re.DOTALL)[1], names)
    assert len(names["run"].time) == 288
    assert names["run"].total_cost == pytest.approx(2_099_347.82, abs=1)


def test_the_docs_list_exactly_the_public_names():
    table = PAGE.partition("## Public interface")[2].partition("## ")[0]
    assert sorted(re.findall(r"^\| `(\w+)", table, re.MULTILINE)) == sorted(sd.__all__)
    assert all(getattr(sd, name).__name__ == name for name in sd.__all__)


def test_links_between_pages_lead_somewhere():
    for page in (ROOT / "README.md", *ROOT.glob("docs/*.md")):
        for target in re.findall(r"\]\(([^)#]+)", page.read_text(encoding="utf-8")):
            assert (page.parent / target).exists(), f"{page.name}: {target}"


def test_the_own_strategy_of_the_docs_runs(rts):
    names, page = {}, (ROOT / "docs/own-strategy.md").read_text(encoding="utf-8")
    exec(re.search(r"```python\n(.*?)```", page, re.DOTALL)[1], names)
    window, model = sd.make_window(*rts, "2020-07-08", 1), sd.fit_fixed(rts[1], "2020-07")
    ours, theirs = (
        sd.simulate(window, model, names["make"](5), solver=solver) for solver in ("auto", "highs")
    )
    assert ours.total_cost == pytest.approx(theirs.total_cost, rel=1e-9)
    margin_mw = window.load_mw.sum(axis=1) - window.forecast_mw[:, 0] - ours.dispatch_mw
    nodes_mw = model.at(0).quantile(np.geomspace(0.01, 0.5, 5))
    assert np.abs(np.median(margin_mw) - nodes_mw).min() < 1e-6
