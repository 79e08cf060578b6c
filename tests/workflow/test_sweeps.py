"""Sweeping one key by a list of values."""

import pytest

import scenario_dispatch as sd
from scenario_dispatch.workflow.settings.plan import plan_studies
from support.plans import graph_of, job_of


def variants(**settings):
    return plan_studies(settings, check=False)["default"].variants


def test_each_value_is_the_variant_that_could_be_written_out():
    written = {"a": {"costs": {"loss_of_load": 300}}, "b": {"wind": {"scale": 1.5}}}
    sweep = {"wind": {"scale": ["1.5"]}, "costs.loss_of_load": [300, 1000]}
    graph, base = graph_of({"variants": written, "sweep": sweep})
    marks = {
        name: graph.fingerprint(job_of(graph, "summarise", study))
        for name, study in {"base": base, **base.variants}.items()
    }
    assert list(marks)[3:] == [
        "costs.loss_of_load-300",
        "costs.loss_of_load-1000",
        "wind.scale-1.5",
    ]
    assert list(marks.values())[3:] == [marks["a"], marks["base"], marks["b"]]
    assert len(set(marks.values())) == 3
    assert base.variants["wind.scale-1.5"].swept == ("wind.scale", 1.5)


def test_values_that_do_not_suit_a_folder_are_numbered():
    swept = variants(sweep={"system.path": ["a", "../b; rm"], "scenarios": [[5], [5, 10]]})
    assert list(swept) == [
        f"{key}-value-{i}" for key in ("scenarios", "system.path") for i in (1, 2)
    ]
    assert swept["system.path-value-2"].config.system.path == "../b; rm"
    swept = variants(sweep={"load": {"where": {"../a {b}": ["X", "x"]}}})
    assert list(swept) == ["load.where..._a__b_-value-1", "load.where..._a__b_-value-2"]


def test_it_makes_sweeps_of_leads_and_of_batteries():
    balancing = {"fast_units": True, "batteries": {"a.b": {"power_mw": 10, "energy_mwh": 90}}}
    sweep = {"lead_intervals": [12], "balancing.batteries": {"a.b": {"power_mw": [20, 30]}}}
    base = plan_studies({"balancing": balancing, "sweep": sweep}, check=False)["default"]
    assert [one.lead_minutes for one in base.lead_sweeps] == [5, 60]
    assert [one.power_mw for one in base.battery_sweeps] == [10, 20, 30]
    recorded = [one.plain for one in base.variants.values()]
    assert len({one["study"] for one in recorded}) == 3 and not any(
        one["sweep"] for one in recorded
    )


@pytest.mark.parametrize(
    ("settings", "message"),
    [
        ({"sweep": {"wind.scale": 2}}, r"^sweep.wind.scale: must be a list of values"),
        ({"sweep": {"wind": {"scale": []}}}, r"^sweep.wind.scale: must be a list of values"),
        ({"sweep": ["wind.scale"]}, r"^sweep: must map"),
        ({"sweep": {"wind.scale": [2, -1]}}, r"^sweep.wind.scale, value 2: wind.scale: must be"),
        ({"sweep": {"wind.scal": [2]}}, r"unknown key. The nearest is `wind.scale`"),
        ({"sweep": {"../x": [2]}}, r"^sweep.\.\./x, value 1: .*unknown key"),
        ({"sweep": {"seed": [1, 1]}}, r"^sweep.seed: gives the variant seed-1 twice"),
        ({"sweep": {"seed": [1]}, "variants": {"seed-1": {}}}, "seed-1 twice"),
        ({"sweep": {"study": ["a"]}}, "study: cannot be set in a variant"),
        ({"variants": {"a": {"sweep": {"seed": [1]}}}}, "^variants.a.sweep: cannot be set"),
        ({"sweep": {"seed": list(range(1001))}}, "^sweep: .* at most 1,000 variants"),
        ({"unit_output": ["2020-07-09"]}, "^unit_output: 2020-07-09 is not among `weeks`"),
        ({"unit_output": "all"}, "^unit_output: must be true, false, or a list"),
    ],
)
def test_a_bad_request_is_refused_by_its_key(settings, message):
    with pytest.raises(sd.StudyError, match=message):
        variants(**settings)
