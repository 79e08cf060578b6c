"""One archive reads the same in every layout and format, and a bad one is refused with its row."""

import pandas as pd
import pytest

import scenario_dispatch as sd
from scenario_dispatch.workflow.settings.validation import parse_config
from support.archive_layouts import (
    BY_HORIZON,
    DAY,
    FULL,
    HORIZON,
    IN_ROWS,
    LONG,
    PATTERN,
    QUANTILES,
    WIDE,
    check,
    read,
)


def saved(folder, table, ending="csv", **options):
    path = folder / f"f.{ending}"
    write = {"csv": table.to_csv, "xlsx": table.to_excel, "parquet": table.to_parquet}[ending]
    write(path, index=False, **options)
    return path


def named(*headings):
    return WIDE.rename(columns=dict(zip(QUANTILES, headings, strict=True)))


@pytest.mark.parametrize("ending", ["csv", "xlsx", "parquet"])
@pytest.mark.parametrize(
    ("table", "keys"),
    [
        (WIDE, {"quantiles": {0.9: "q90", 0.1: 3, 0.5: "q50"}}),
        (WIDE.iloc[::-1, ::-1], PATTERN),
        (BY_HORIZON, HORIZON),
        (BY_HORIZON.assign(horizon=pd.to_timedelta(FULL.horizon, "h").astype(str)), HORIZON),
        (LONG, IN_ROWS),
        (LONG.sample(frac=1, random_state=0), IN_ROWS),
        (pd.concat([LONG, LONG[:40], LONG]), IN_ROWS),
        (
            pd.concat([WIDE.assign(site="a"), WIDE.assign(site="b", q50=0)]),
            PATTERN | {"where": {"site": "a"}},
        ),
    ],
    ids=["named", "reversed", "horizon", "durations", "rows", "shuffled", "repeated", "sites"],
)
def test_quantiles_in_any_layout(tmp_path, table, keys, ending):
    check(saved(tmp_path, table, ending), **keys)


@pytest.mark.parametrize(
    ("table", "keys"),
    [
        (named("m2", "m3", "m1"), {"members": "m*"}),
        (WIDE, {"members": ["q90", "q10", "q50"]}),
        (LONG.assign(p=LONG.p.map({0.1: 7, 0.5: 0, 0.9: 3})), {"members": "p", "value": "mw"}),
    ],
)
def test_members_in_any_layout_become_quantiles_by_rank(tmp_path, table, keys):
    check(saved(tmp_path, table), [0.25, 0.5, 0.75], **keys)


@pytest.mark.parametrize(
    ("headings", "pattern", "probabilities"),
    [
        (["P10", "P50", "P90"], "p*", [0.1, 0.5, 0.9]),
        (["quantile_0.025", "quantile_0.5", "quantile_0.975"], "q*", [0.025, 0.5, 0.975]),
        (["q0_1", "q0_5", "q0_9"], "q*", [0.1, 0.5, 0.9]),
        (["q0.5", "q05", "q50"], "q*", [0.005, 0.05, 0.5]),
        (["Wind 10% (MW)", "Wind 50% (MW)", "Wind 90% (MW)"], "Wind *", [0.1, 0.5, 0.9]),
        (["0.1", "0.5", "0.9"], "*", [0.1, 0.5, 0.9]),
        (["ETS-lo-95", "ETS", "ETS-hi-80"], "ETS*", [0.025, 0.5, 0.9]),
    ],
)
def test_a_patterns_number_is_the_probability_or_percentage(
    tmp_path, headings, pattern, probabilities
):
    check(saved(tmp_path, named(*headings).assign(quality=1)), probabilities, quantiles=pattern)


@pytest.mark.parametrize(
    ("headings", "message"),
    [
        (["q1", "q2", "q3"], "do not plainly give probabilities"),
        (["q025", "q050", "q075"], "do not plainly give probabilities"),
        (["q10", "q50", "qc_flag2"], "do not plainly give probabilities"),
        (["q0", "q50", "q90"], "'q0' gives the probability 0"),
        (["q10", "q50", "q975"], "'q975' gives the probability 9.75"),
        (["q50", "q50.0", "q90"], "are both the 50% quantile"),
        (["qa-lo-80", "qb-lo-80", "qb-hi-80"], "matches the models qa, qb"),
        (["a", "b", "c"], r"has no column for 'q\*'"),
    ],
)
def test_headings_that_could_mean_other_probabilities_are_refused(tmp_path, headings, message):
    with pytest.raises(sd.StudyError, match=rf"^mine.quantiles: .*f.csv.*{message}"):
        read(saved(tmp_path, named(*headings)), **PATTERN)


def test_times_may_be_spread_over_several_columns(tmp_path):
    table = WIDE.assign(
        run_date=WIDE.issued.dt.date,
        run_hour=WIDE.issued.dt.hour,
        day=WIDE.valid.dt.date,
        time=WIDE.valid.dt.strftime("%H:%M"),
    )
    check(saved(tmp_path, table.drop(columns=["issued", "valid"])), issued="run_date", **PATTERN)


def test_a_horizon_is_in_the_unit_that_its_heading_ends_in(tmp_path):
    table = BY_HORIZON.assign(horizon=60 * FULL.horizon).rename(columns={"horizon": "lead (min)"})
    check(saved(tmp_path, table, sep=";", decimal=","), horizon="lead", **PATTERN)


@pytest.mark.parametrize(
    ("heading", "keys", "is_refused"),
    [
        ("issue_time", {}, True),
        ("publishedAt (ms)", {}, True),
        ("issue_time", {"issued": False}, False),
        ("Available capacity", {}, False),
    ],
)
def test_times_of_issue_that_cannot_be_read_are_not_ignored_in_silence(
    tmp_path, heading, keys, is_refused
):
    table = WIDE.drop_duplicates("valid")
    table = table.assign(issued=table.issued.astype("datetime64[ms]").astype(int))
    path = saved(tmp_path, table.rename(columns={"issued": heading}))
    if is_refused:
        with pytest.raises(sd.StudyError, match=r"\(column 1\) seems to say when"):
            read(path, **PATTERN, **keys)
    else:
        assert not read(path, **PATTERN, **keys).has_issue_times


def test_durations_that_pandas_wrote_into_a_workbook_as_days_are_not_taken_as_hours(tmp_path):
    table = BY_HORIZON.assign(horizon=pd.to_timedelta(FULL.horizon, "h"))
    with pytest.raises(sd.StudyError, match=r"row 2: the horizon is 150 seconds.* in `days`"):
        read(saved(tmp_path, table, "xlsx"), **HORIZON)
    check(saved(tmp_path, table.rename(columns={"horizon": "horizon days"}), "xlsx"), **HORIZON)


def test_a_horizon_may_be_rounded_or_count_from_the_very_second_of_its_issue(tmp_path):
    early = pd.Timedelta(seconds=150)
    exact = BY_HORIZON.assign(issued=FULL.issued - early, horizon=FULL.horizon + 150 / 3600)
    check(saved(tmp_path, exact), **HORIZON)
    rounded = BY_HORIZON.assign(issued=FULL.issued - 2 * early, horizon=FULL.horizon + 0.08)
    check(saved(tmp_path, rounded), **HORIZON)


@pytest.mark.parametrize("order", [["issued", "valid"], ["valid", "issued"]])
def test_hundreds_of_first_rows_with_one_time_hide_neither_column(tmp_path, order):
    table = pd.concat([LONG[LONG.valid >= DAY[0]]] * 200).sort_values(order)
    check(saved(tmp_path, table), **IN_ROWS)
    with pytest.raises(sd.StudyError, match=r"two columns of times .* `mine.issued` to the other"):
        read(saved(tmp_path, table.rename(columns={"issued": "run"})), **IN_ROWS)


def changed(table, row, column, value):
    table = table.astype({column: object})
    table.loc[row, column] = value
    return table


@pytest.mark.parametrize(
    ("table", "keys", "message"),
    [
        (
            pd.concat([WIDE[:20], WIDE[3:4].assign(q50=7)]),
            PATTERN,
            "row 22: gives 7 for 2020-07-10 04:00 in the issue of .* row 5 gives .* Delete",
        ),
        (
            pd.concat([LONG[:1].assign(mw=7), LONG]),
            IN_ROWS,
            "row 3: gives .* for the 10% quantile, but row 2 gives 7 for the same issue and time",
        ),
        (changed(LONG, 5, "p", 10), IN_ROWS, "row 7: has the probability '10'.* Write 10% as 0.1"),
        (changed(LONG, 5, "p", 0), IN_ROWS, "row 7: has the probability '0'"),
        (changed(LONG, 5, "p", "mean"), IN_ROWS, "row 7: has the probability 'mean'"),
        (
            changed(WIDE, 5, "q90", None),
            {"members": "q*"},
            "row 7: has no value for the member 'q90'.* must not come and go",
        ),
        (
            LONG.drop(5),
            {"members": "p", "value": "mw"},
            r"row \d+: has no value for the member '0.1'",
        ),
        (
            changed(BY_HORIZON, 5, "horizon", "six"),
            HORIZON,
            "row 7: the horizon 'six' is not a number. Give the hours",
        ),
        (changed(BY_HORIZON, 5, "horizon", None), HORIZON, "row 7: the horizon '' is not a number"),
        (
            changed(WIDE, 5, "issued", None),
            PATTERN,
            r"row 7: issued \(column 1\) is '', which is not a time of issue",
        ),
        (
            pd.concat([WIDE.assign(site="a"), WIDE.assign(site="b", q10=0)]),
            PATTERN,
            r"several rows for each issue and time.* `where: \{site: a\}`",
        ),
        (
            WIDE.assign(published=WIDE.issued + pd.Timedelta(hours=3)),
            PATTERN,
            r"both issued \(column 1\) and published \(column 6\)",
        ),
        (
            BY_HORIZON.rename(columns={"issued": "date"}),
            HORIZON,
            "no heading in .* plainly means that",
        ),
        (FULL.drop(columns="issued"), HORIZON, "time that each value is for, add a column"),
        (BY_HORIZON, PATTERN, "name one of hours ahead under `horizon`"),
    ],
)
def test_bad_input_gets_its_row_the_cause_and_the_fix(tmp_path, table, keys, message):
    with pytest.raises(sd.StudyError, match=message) as error:
        read(saved(tmp_path, table), **keys)
    assert "f.csv" in str(error.value)


@pytest.mark.parametrize(
    ("keys", "message"),
    [
        ({}, "f: has no column of values"),
        ({"point": "a", "members": "m*"}, "f: has `members` and `point`"),
        ({"probability": "p"}, "f: has `probability`. Give"),
        ({"members": "m"}, "f.members: names one column"),
        ({"members": {"a": 1}}, "f.members: must be a list of columns"),
        ({"quantiles": {10: "a"}}, "f.quantiles: must be below 1"),
        ({"point": "a", "time": "t", "horizon": "h"}, "f.horizon: takes the place of `time`"),
        ({"point": "a", "horizon": 0}, "f.horizon: must be a heading"),
        ({"point": "a", "covariates": {"c": {"path": "c.csv"}}}, "f: Give either `file`"),
    ],
)
def test_keys_that_do_not_fit_together_are_refused(keys, message):
    with pytest.raises(sd.StudyError, match=f"^own_error_models.{message}"):
        parse_config({"own_error_models": {"f": {"path": "f.csv"} | keys}})
