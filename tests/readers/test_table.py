"""Tables with a header: finding it, and reading their numbers."""

import pytest

import scenario_dispatch as sd
from scenario_dispatch.readers.table import Table


@pytest.mark.parametrize(
    ("body", "values"),
    [
        ("a;1.234\nb;0.5", [1.234, 0.5]),
        ("a;1.234\nb;0,5", [1234, 0.5]),
        ("a;1,234\nb;0,5", [1.234, 0.5]),
        ("a;1,234\nb;0.5", [1234, 0.5]),
        ("a;1\u00a0234,5\nb;1,5E+02", [1234.5, 150]),
    ],
)
def test_the_rest_of_a_file_settles_what_a_mark_means(body, values):
    assert list(Table(f"name;mw\n{body}", "f.csv", ["mw"]).required("mw")) == values


def test_a_mark_that_nothing_settles_is_refused():
    with pytest.raises(sd.StudyError, match=r"f.csv, row 2: 'mw' is '1.234'.*thousands"):
        Table("name;mw\na;1.234\nb;7", "f.csv", ["mw"]).required("mw")


def test_rows_keep_their_line_numbers_past_titles_comments_and_empty_rows():
    text = 'A title\n\nname,mw\n# a comment\n"two\nlines",1\n,\nb,2\n'
    table = Table(text, "f.csv", ["mw"])
    assert table.texts("name") == ["two\nlines", "b"]
    assert [table.line(row) for row in range(len(table))] == [5, 8]


def test_a_comma_in_a_table_of_one_column_is_a_decimal_mark():
    assert list(Table("mw\n1,5\n2", "f.csv", ["mw"]).required("mw")) == [1.5, 2]


def test_a_large_table_with_quotes_reads_like_a_small_one():
    table = Table("name,mw\n" + f'"{"x" * 1000}",2.5\n' * 1100, "f.csv", ["mw"])
    assert list(table.required("mw")) == [2.5] * 1100
    assert table.line(1099) == 1101
