"""The CSV tokeniser that all formats share."""

import numpy as np
import pytest

from scenario_dispatch import StudyError
from scenario_dispatch.readers import delimited
from scenario_dispatch.readers.text import decode


def rows_of(text, delimiter=",", **options):
    return list(delimited.split_rows(text, delimiter, "f.csv", **options))


def widest(text):
    """The delimiter that splits the last line into the most cells."""
    return delimited.choose_delimiter(text.split("\n")[-1:], lambda rows: (len(rows[0]),))


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16", "utf-16-le", "cp1252"])
@pytest.mark.parametrize("line_end", ["\n", "\r\n", "\r", "\r\r\n"])
def test_every_encoding_and_line_end_gives_the_same_rows(encoding, line_end):
    data = f"name,mw{line_end}é,1{line_end}".encode(encoding)
    assert rows_of(decode(data)) == [(1, ["name", "mw"]), (2, ["é", "1"])]


@pytest.mark.parametrize("sign", ["−", "×", "½°", "ł"])
def test_a_lone_sign_among_numbers_is_not_taken_for_another_encoding(sign):
    text = "1.5,2.5\n" * 50 + f"{sign}3,4\n"
    assert decode(text.encode()) == text


def test_a_quoted_cell_may_hold_delimiters_and_quotes():
    line = 'a, "b,c","say ""hi""",'
    cells = ["a", "b,c", 'say "hi"', ""]
    assert delimited.split_line(line, ",") == cells
    assert rows_of(line) == [(1, cells)]


def test_a_row_has_the_number_of_the_line_on_which_it_starts():
    text = 'a,"two\nlines"\n\nb,c'
    assert rows_of(text) == [(1, ["a", "two\nlines"]), (3, []), (4, ["b", "c"])]
    assert [line for line, _ in rows_of(text, first_line=11)] == [11, 13, 14]


def test_only_a_line_feed_ends_a_row():
    assert rows_of("a\x0cb,c\u2028d\n") == [(1, ["a\x0cb", "c\u2028d"])]


def test_no_row_is_lost_or_split_in_a_text_of_several_megabytes():
    padding = "x" * 1000
    text = "".join(f'{i},"{padding}\n{padding}"\n' for i in range(1500))
    assert rows_of(text) == [(2 * i + 1, [str(i), f"{padding}\n{padding}"]) for i in range(1500)]


@pytest.mark.parametrize("delimiter", ",;\t|")
def test_the_delimiter_with_the_highest_score_is_chosen(delimiter):
    assert widest(delimiter.join(["a", "1,5", "c", "d"])) == delimiter


@pytest.mark.parametrize("first_line", ["sep=;", "SEP=;", '"sep=;"', "sep=;;;"])
def test_a_sep_line_is_not_a_row(first_line):
    assert rows_of(f"{first_line}\n1,5;2", ";") == [(2, ["1,5", "2"])]


@pytest.mark.parametrize(("rows_after", "columns"), [(30, None), (2, 2)])
def test_a_quote_that_is_never_closed_is_refused_at_its_row(rows_after, columns):
    text = 'a,1\nb,"2\n' + "c,3\n" * rows_after
    with pytest.raises(StudyError, match=r"f.csv, row 2: .*never closed.*close each quote"):
        rows_of(text, columns=columns)


def test_a_huge_cell_is_refused_in_a_row_but_not_in_a_title():
    line = "x" * 200_000
    assert len(delimited.split_line(line, ",")) == 1
    with pytest.raises(StudyError, match=r"f.csv, row 2: cannot be split"):
        rows_of(f"a\n{line}")


@pytest.mark.parametrize("text", ["", "a", "a\n", "a\n\nb", "a\nb\nc\nd"])
def test_first_lines_are_those_of_a_full_split(text):
    assert delimited.first_lines(text, 3) == text.split("\n")[:3]


def test_plain_lines_are_read_as_numbers_unless_a_wanted_cell_is_not_one():
    lines = delimited.plain_lines("a;1.5;2\nb;3;4e1", ";", 3)
    np.testing.assert_array_equal(delimited.plain_numbers(lines, ";", [2, 1]), [[2, 1.5], [40, 3]])
    assert delimited.plain_numbers(lines, ";", [0]) is None


@pytest.mark.parametrize("text", ["", '1,"2"', "1,2\n3", "1,2\n3,4,5", "1,2\n , \n3,4"])
def test_lines_with_quotes_or_uneven_or_empty_rows_are_not_plain(text):
    assert delimited.plain_lines(text, ",", 2) is None
