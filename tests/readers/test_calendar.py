"""Matching a year of a series to the load's dates."""

from dataclasses import replace

import numpy as np
import pytest

from scenario_dispatch.readers.calendar import covers_year
from support.systems import series


@pytest.mark.parametrize(
    ("first_day", "days", "years"),
    [
        ("2019-12-31", 368, [2020]),  # a time zone may have added the first day and the last
        ("2019-12-30", 370, [2019, 2020, 2021]),
        ("2019-12-31", 2, [2019, 2020]),
        ("2020-01-01", 1, [2020]),
    ],
)
def test_the_years_that_a_series_covers(first_day, days, years):
    one = replace(series(np.zeros(24 * days)), first_day=np.datetime64(first_day))
    assert [year for year in range(2018, 2023) if covers_year(one, year)] == years
