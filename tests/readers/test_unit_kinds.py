"""Finding a generator's kind from its labels."""

import numpy as np

from scenario_dispatch.readers.unit_kinds import classify


def test_types_are_known_by_their_common_names_and_the_rest_are_listed(caplog):
    expected = {
        ("Solar Photovoltaic", "SUN (Solar)"): "solar",
        ("Batteries", "OTH (Other)"): "storage",
        ("Conventional Hydroelectric", ""): "hydro",
        ("Hydroelectric Pumped Storage", "WAT"): "storage",
        ("Onshore Wind Turbine", ""): "wind",
        ("Other", "WND (Wind)"): "wind",
        ("Solar Thermal without Energy", ""): "solar thermal",
        ("Natural Gas Fired Combined Cycle", ""): "thermal",
        ("Hydrogen", "Fuel cell"): "thermal",
    }
    assert list(classify(list(expected), np.ones(9, bool), np.ones(9), "gen.csv")) == list(
        expected.values()
    )
    assert (
        "any time: 'Hydrogen / Fuel cell' (1 unit in all, 1 MW, 11.1% of the fleet)" in caplog.text
    )


def test_a_code_within_another_name_does_not_change_a_units_kind():
    labels = [("CT", "Baë"), ("CT", "BA 3 gas"), ("CC", "Suñer W2"), ("BA", ""), ("", "W2")]
    kinds = classify(labels, np.ones(5, bool), np.ones(5), "gen.csv")
    assert list(kinds) == ["thermal", "thermal", "thermal", "storage", "wind"]
