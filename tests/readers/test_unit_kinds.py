"""Finding a generator's kind from its labels."""

import numpy as np
import pytest

from scenario_dispatch.errors import StudyError
from scenario_dispatch.readers.unit_kinds import classify


def test_types_are_known_by_their_common_names_and_the_rest_are_refused():
    expected = {
        ("Solar Photovoltaic", "SUN (Solar)"): "solar",
        ("Batteries", "OTH (Other)"): "storage",
        ("Conventional Hydroelectric", ""): "hydro",
        ("Hydroelectric Pumped Storage", "WAT"): "storage",
        ("Onshore Wind Turbine", ""): "wind",
        ("Other", "WND (Wind)"): "wind",
        ("Solar Thermal without Energy", ""): "solar thermal",
        ("Natural Gas Fired Combined Cycle", ""): "thermal",
        ("HYDRO", "Storage Hydro"): "hydro",
        ("STORAGE", "Hydro"): "storage",
        ("HYDRO", "Pumped Storage"): "storage",
        ("WIND", "Wind and storage"): "wind",
        ("Thermal storage", ""): "storage",
        ("", "IT"): "thermal",
        ("", "MP"): "flexible load",
    }

    def kinds(labels, may_be_unknown=False):
        count = len(labels)
        return list(classify(labels, np.full(count, may_be_unknown), np.ones(count), "gen.csv"))

    assert kinds(list(expected)) == list(expected.values())
    assert kinds([("Hydrogen", "Fuel cell")], may_be_unknown=True) == ["thermal"]
    with pytest.raises(StudyError, match=r"not known: 'Hydrogen / Fuel cell' \(1 unit in all"):
        kinds([("Hydrogen", "Fuel cell")])


def test_a_code_within_another_name_does_not_change_a_units_kind():
    labels = [("CT", "Baë"), ("CT", "BA 3 gas"), ("CC", "Suñer W2"), ("BA", ""), ("", "W2")]
    kinds = classify(labels, np.ones(5, bool), np.ones(5), "gen.csv")
    assert list(kinds) == ["thermal", "thermal", "thermal", "storage", "wind"]
