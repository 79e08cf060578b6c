"""What all figures share: axes, text, and saving."""

import numpy as np
import pytest

from scenario_dispatch.figures import style


@pytest.mark.parametrize(
    ("values", "scale"),
    [([1, 30], "log"), ([10, 15], "linear"), ([0, 30], "linear"), ([-1, 30], "linear")],
)
def test_an_axis_is_logarithmic_only_if_it_can_show_every_value_and_they_differ_widely(
    values, scale
):
    _, ax = style.one_panel(2)
    style.log_axis(ax, "y", values)
    assert (ax.get_xscale(), ax.get_yscale()) == ("linear", scale)


def test_ticks_are_plain_numbers():
    assert [style.plain_numbers()(value) for value in (2e6, -0.5)] == ["2,000,000", "−0.5"]


def test_saving_gives_the_same_bytes_on_another_day_and_keeps_dollar_signs_as_text(
    tmp_path, monkeypatch
):
    def saved(day):
        monkeypatch.setenv("SOURCE_DATE_EPOCH", str(day * 86400))  # Matplotlib's clock
        figure, ax = style.one_panel(1.5)
        ax.set(xticks=[], yticks=[])
        ax.set_title("from $5__a to $6")  # as mathematics, this would be an error
        paths = [tmp_path / f"{day}.png", tmp_path / f"{day}.pdf"]
        style.save_figure(figure, map(str, paths), dpi=20)
        return [path.read_bytes() for path in paths]

    png, pdf = saved(1)
    assert png.startswith(b"\x89PNG") and pdf.startswith(b"%PDF")
    assert saved(2) == [png, pdf]


@pytest.mark.filterwarnings("error")
@pytest.mark.parametrize("most_ticks", [4, 7, 8])
def test_a_time_axis_finds_its_ticks_for_any_number_of_days(most_ticks):
    _, ax = style.one_panel(2)
    style.time_axis(ax, most_ticks)
    start = np.datetime64("2020-07-08T00:00")
    for days in (*range(1, 70), 100, 200, 366):
        ax.set_xlim(start, start + np.timedelta64(1440 * days - 5, "m"))
        assert 1 <= len(ax.get_xticks()) <= most_ticks + 2
