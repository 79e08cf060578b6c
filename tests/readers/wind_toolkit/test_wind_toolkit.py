"""WIND Toolkit files: their formats, choosing sites, and matching them to the load's dates."""

import zipfile

import h5py
import numpy as np
import pytest

import scenario_dispatch as sd
from scenario_dispatch.error_models.sample import month_sample
from scenario_dispatch.readers.wind_toolkit.power_curves import capacity_factor
from support import site_files as files
from support.site_files import choose, plants_at, read_sites, site_csv, year_of

UTC = year_of(2012)
POWER = files.gusts(len(UTC))
SPEED = "wind speed at 100m (m/s)"


def column(wind):
    return wind.output.values_mw[:, 0]


def seams(wind):
    return [
        str(t) for t in wind.output.time(slice(0, len(wind.is_continuous)))[~wind.is_continuous]
    ]


def test_every_format_is_known_by_content_and_gives_the_same_power(tmp_path):
    (tmp_path / "table").write_text(files.site_table([(7, 40, -70, 16, 2)]))
    (tmp_path / "README.md").write_text("SiteID and power (MW) are in each file.")
    path = tmp_path / "7.dat"

    def zipped():
        with zipfile.ZipFile(path, "w", zipfile.ZIP_DEFLATED) as archive:
            archive.writestr("sites/7-2012.csv", site_csv(7, UTC, POWER))
            archive.writestr("__MACOSX/sites/._7-2012.csv", b"\0\5")

    european = site_csv(7, UTC, POWER).replace(",", ";").replace(".", ",")
    for write in (
        lambda: path.write_text(site_csv(7, UTC, POWER)),
        lambda: path.write_text(site_csv(7, UTC, POWER, offset=None)),
        lambda: path.write_text(site_csv(7, UTC, POWER, api=True)),
        lambda: path.write_text(f"A title\n{european}", encoding="utf-16", newline="\r\n"),
        zipped,
        lambda: files.write_netcdf(path, UTC, POWER),
        lambda: files.write_netcdf(path, UTC, POWER, classic=True),
    ):
        write()
        np.testing.assert_array_equal(column(read_sites(tmp_path, file_utc_offset=0)), POWER)


@pytest.mark.parametrize(("suffix", "shift"), [("", 0), ("+00:00", 0), ("-02:00", 2)])
def test_hdf5_speed_goes_through_the_wake_loss_and_the_power_curve(tmp_path, suffix, shift):
    speed = np.column_stack([np.zeros(len(UTC)), np.resize([2, 8 / 0.8, 20, 40], len(UTC))])
    files.write_rex(tmp_path / "a.h5", UTC, speed, [(41, -70), (40, -70)], suffix)
    wind = read_sites(tmp_path, wake_factor=0.8)
    assert column(wind)[shift : shift + 4] == pytest.approx([0, 16 * 0.4731, 16, 0])
    assert wind.output.origin.speed_scale == 0.8  # which the report states


def test_power_curves_cut_in_and_out():
    shares = capacity_factor(np.array([2.9, 3, 7.5, 22, 22.1, np.nan]), "iec3", 1)
    np.testing.assert_allclose(shares, [0, 0.0054, (0.4033 + 0.5952) / 2, 1, 0, np.nan])


def test_the_site_table_gives_capacity_and_curve_but_not_to_api_files(tmp_path):
    (tmp_path / "table.csv").write_text(files.site_table([(7, 40, -70, 4, 1)]))
    for api, expected_mw in ((False, 4 * 0.3528), (True, 16 * 0.4731)):
        text = site_csv(7, UTC, np.full(len(UTC), 8), column=SPEED, api=api)
        (tmp_path / "7.csv").write_text(text)
        wind = read_sites(tmp_path, [(16 if api else 4, 40, -70)], wake_factor=1)
        assert column(wind)[0] == pytest.approx(expected_mw)


def write_row_of_sites(folder, count):
    for site in range(count):
        text = site_csv(site, UTC[:48], np.full(48, 10 + site), (40 + site / 10, -70))
        (folder / f"{site}.csv").write_text(text)


def test_plants_take_their_nearest_unused_sites_and_are_capped(tmp_path):
    write_row_of_sites(tmp_path, 5)
    plants = [(20, 40.11, -70), (32, 40.1, -70)]
    chosen = choose(tmp_path, plants_at(*plants))
    assert (list(chosen.sites.name), list(chosen.plant)) == (["1", "2", "0", "3"], [0, 0, 1, 1])
    assert chosen.distance_km[2] == pytest.approx(0.1 * np.pi / 180 * 6371, rel=1e-4)
    assert list(read_sites(tmp_path, plants).output.values_mw[0]) == [20, 23]


def test_a_large_file_gives_the_same_sites_as_a_full_search(tmp_path):
    places = np.random.default_rng(0).uniform([55, -90], [70, -60], (9000, 2))
    files.write_rex(tmp_path / "a.h5", UTC[:48], np.ones((48, 1)), places)

    def on_sphere(latitude, longitude):
        a, b = np.radians(latitude), np.radians(longitude)
        return np.array([np.cos(a) * np.cos(b), np.cos(a) * np.sin(b), np.sin(a)])

    nearest = np.argsort(-on_sphere(62, -70) @ on_sphere(*places.T))
    chosen = choose(tmp_path, plants_at((800, 62, -70), (800, 62, -70)))
    assert list(chosen.sites.column) == list(nearest[:100])


def test_too_few_sites_far_sites_and_copies_are_reported(tmp_path, caplog):
    write_row_of_sites(tmp_path, 2)
    (tmp_path / "copy of 1.csv").write_bytes((tmp_path / "1.csv").read_bytes())
    with pytest.raises(sd.StudyError, match="too few sites: 18 MW are missing"):
        choose(tmp_path, plants_at((50, 40, -70)))
    assert "is the same site as" in caplog.text
    choose(tmp_path, plants_at((16, 45, -70)))
    assert "more than 100 km" in caplog.text
    with pytest.raises(sd.StudyError, match=r"wind.year: no file .* covers 2013.*: 2012"):
        choose(tmp_path, plants_at((16, 40, -70)), 2013)


def test_utc_wind_is_shifted_to_standard_time_and_wraps_at_the_year_end(tmp_path):
    (tmp_path / "a.csv").write_text(site_csv(1, UTC, POWER))
    wind = read_sites(tmp_path, offset=-8)
    np.testing.assert_array_equal(column(wind), np.roll(POWER, -8))
    assert seams(wind) == ["2020-01-01T00:00", "2020-12-31T16:00"]


def test_a_file_of_several_years_needs_no_wrap(tmp_path):
    time = year_of(2011, years=3)
    power = files.gusts(len(time))
    files.write_netcdf(tmp_path / "7.nc", time, power)
    (tmp_path / "table.csv").write_text(files.site_table([(7, 40, -70, 16, 2)]))
    wind = read_sites(tmp_path, offset=-8)
    np.testing.assert_array_equal(column(wind), power[8760 + 8 :][:8784])
    assert seams(wind) == ["2020-01-01T00:00"]


def test_a_local_file_without_29_february_has_its_seams_kept_out_of_the_fit(tmp_path):
    ramp = np.round(np.cumsum(np.random.default_rng(0).uniform(0.0001, 0.002, len(UTC))), 6)
    kept = files.without_leap_day(UTC)
    (tmp_path / "a.csv").write_text(site_csv(1, UTC[kept], np.roll(ramp, -5)[kept], offset=-5))
    wind = read_sites(tmp_path, offset=-8)
    np.testing.assert_array_equal(
        column(wind)[wind.is_original], np.roll(ramp, -8)[wind.is_original]
    )
    assert (~wind.is_original).sum() == 24
    assert seams(wind)[1:4] == ["2020-02-28T21:00", "2020-02-29T21:00", "2020-12-31T16:00"]
    for month in ("2020-02", "2020-03", "2020-12"):
        assert np.abs(month_sample(wind, month).day_mw).max() <= 0.002


def test_leap_days_are_matched_by_calendar_day(tmp_path):
    (tmp_path / "a.csv").write_text(site_csv(1, UTC, POWER))
    wind = read_sites(tmp_path, load_year=2019)
    np.testing.assert_array_equal(column(wind), POWER[files.without_leap_day(UTC)])
    assert seams(wind)[1:] == ["2019-03-01T00:00"]

    (tmp_path / "a.csv").write_text(site_csv(1, year_of(2013), POWER[:8760]))
    wind, march = read_sites(tmp_path, year=2013), 59 * 24
    np.testing.assert_array_equal(column(wind), np.r_[POWER[:march], POWER[march - 24 : 8760]])
    assert not wind.is_original[march : march + 24].any()


def test_a_file_without_a_time_zone_needs_the_setting(tmp_path, caplog):
    (tmp_path / "a.csv").write_text(site_csv(1, UTC, POWER, offset=None))
    assert column(read_sites(tmp_path, offset=-8, file_utc_offset=0))[0] == POWER[8]
    assert not caplog.text
    with pytest.raises(sd.StudyError, match=r"^wind.utc_offset: .*a.csv names no time zone"):
        read_sites(tmp_path, offset=-8)


def test_coarse_wind_is_refused_and_fine_wind_averaged(tmp_path):
    (tmp_path / "a.csv").write_text(site_csv(1, UTC + 30, POWER))
    with pytest.raises(sd.StudyError, match=r"a.csv: has a value every 60.*interval_minutes: 60"):
        read_sites(tmp_path, minutes=5)
    averaged = column(read_sites(tmp_path, minutes=120))
    np.testing.assert_allclose(averaged, POWER.reshape(-1, 2).mean(axis=1))


def test_a_gap_stays_out_of_the_fit_and_stops_only_a_window_that_holds_it(tmp_path):
    speed = 4 + POWER[:, None] / 2
    speed[30:33] = np.nan
    files.write_rex(tmp_path / "a.h5", UTC, speed, [(40, -70)])
    wind = read_sites(tmp_path)
    assert len(month_sample(wind, "2020-01").day_mw) == 31 * 24 - 1 - 4
    assert wind.output.rows("2020-01-03", 1) == slice(48, 72)
    with pytest.raises(sd.StudyError, match=r"a.h5, site 0: the row for 2012-01-02T06:00 is miss"):
        wind.output.rows("2020-01-02", 1)


@pytest.mark.parametrize(
    ("new", "message"),
    [
        ("2012,1,2,6,0,n/a", r"row 35: 'power \(MW\)' is 'n/a"),
        ("2012,1,2,5,0,", "row 35: 2012-01-02T05:00 is a duplicate of row 34"),
        ("2012,1,2,6,0,-", "row 35: .* is negative"),
    ],
)
def test_a_bad_value_in_the_month_of_the_fit_names_its_row(tmp_path, new, message):
    (tmp_path / "a.csv").write_text(site_csv(1, UTC, POWER).replace("2012,1,2,6,0,", new))
    wind = read_sites(tmp_path)
    assert sd.fit_fixed(wind, "2020-02").df > 0
    with pytest.raises(sd.StudyError, match=f"a.csv, {message}"):
        sd.fit_fixed(wind, "2020-01")


def test_a_stand_in_for_a_missing_speed_does_not_pass_for_a_storm(tmp_path):
    (tmp_path / "a.csv").write_text(site_csv(1, UTC[:24], [12, 9999] * 12, column=SPEED))
    with pytest.raises(sd.StudyError, match=r"a.csv, row 6: .* is 9999, which is too high"):
        read_sites(tmp_path).output.rows("2020-01-01", 1)


def test_an_archive_that_expands_too_far_is_refused_unopened(tmp_path):
    with zipfile.ZipFile(tmp_path / "a.zip", "w", zipfile.ZIP_DEFLATED) as archive:
        archive.writestr("a.csv", bytes(20 * 2**20))
    with pytest.raises(sd.StudyError, match=r"a.zip: would expand to 20 MiB"):
        read_sites(tmp_path)


@pytest.mark.parametrize(
    "content",
    [b"<html>Not found</html>", b"PK\x03\x04cut", b"\x89HDF\r\n\x1a\ncut", b"CDF\x01", b""],
)
def test_a_damaged_file_is_named_and_not_passed_over(tmp_path, content):
    (tmp_path / "good.csv").write_text(site_csv(1, UTC[:48], POWER[:48]))
    (tmp_path / "bad.csv").write_bytes(content)
    with pytest.raises(sd.StudyError, match=r"bad.csv: .*etch it again"):
        read_sites(tmp_path)


def with_columns(text, **cells):
    lines = text.splitlines()
    rows = [
        f"{lines[3]},{','.join(cells)}",
        *(f"{x},{','.join(cells.values())}" for x in lines[4:]),
    ]
    return "\n".join([*lines[:3], *rows])


# The standard atmosphere has 0.9964 kg/m³ at 2,100 m, and 79,495 Pa and 275.15 K at 2,000 m.
@pytest.mark.parametrize(
    "cells",
    [
        {"density at hub height (kg/m^3)": "0.9964"},
        {"surface air pressure (Pa)": "79495", "air temperature at 2m (K)": "275.14"},
        {
            "air pressure at 100m (Pa)": "78513",
            "air temperature at 100m (C)": "1.35",
            "density - DEPRECATED": "N/A",
        },
        "elevation",
    ],
)
def test_thin_air_gives_the_power_of_a_slower_wind(tmp_path, caplog, cells):
    speed = 8 / np.cbrt(0.9964 / 1.225)
    text = site_csv(1, UTC[:48], [speed, 25.1] * 24, column=SPEED)
    if cells == "elevation":
        (tmp_path / "a.csv").write_text(text.replace("Longitude", "Elevation,2000\nLongitude"))
    else:
        (tmp_path / "a.csv").write_text(with_columns(text, **cells))
    assert column(read_sites(tmp_path, wake_factor=1))[:2] == pytest.approx(
        [16 * 0.4731, 0], rel=1e-3
    )
    assert not caplog.text
    (tmp_path / "a.csv").write_text(text)
    assert column(read_sites(tmp_path, wake_factor=1))[0] > 1.2 * 16 * 0.4731
    assert "assumed to be at sea level" in caplog.text


@pytest.mark.parametrize(
    ("name", "stored", "attributes"),
    [
        ("windspeed_100m", 800, {"scale_factor": 100}),
        ("windspeed_100m", -200, {"scale_factor": 0.01, "add_offset": 10}),
        ("wind_speed", 800, {"scale_factor": 0.01}),
    ],
)
def test_hdf5_is_unpacked_as_its_writer_meant_and_solar_files_are_refused(
    tmp_path, name, stored, attributes
):
    files.write_rex(tmp_path / "a.h5", UTC[:48], np.ones((48, 1)), [(40, -70)])
    with h5py.File(tmp_path / "a.h5", "r+") as file:
        del file["windspeed_100m"]
        file.create_dataset(name, data=np.full((48, 1), stored, "i2")).attrs.update(attributes)
    assert column(read_sites(tmp_path, wake_factor=1))[0] == pytest.approx(16 * 0.4731)
    if name == "wind_speed":
        with h5py.File(tmp_path / "a.h5", "r+") as file:
            file["ghi"] = np.zeros((48, 1))
        with pytest.raises(sd.StudyError, match=r"a.h5: is a solar resource file"):
            read_sites(tmp_path)


def test_netcdf_needs_no_site_table_and_skipped_files_are_named(tmp_path, caplog):
    files.write_netcdf(tmp_path / "7.nc", UTC, POWER)
    with h5py.File(tmp_path / "7.nc", "r+") as file:
        file.attrs.update(latitude=[40.0], longitude=[-70.0])
    files.write_netcdf(tmp_path / "8.nc", year_of(2011)[:48], POWER[:48])
    (tmp_path / "mast.dat").write_text("1 2 3")
    np.testing.assert_array_equal(column(read_sites(tmp_path)), POWER)
    assert "8.nc: does not cover 2012" in caplog.text and "mast.dat: is not a WIND" in caplog.text


def test_an_srw_file_is_a_year_without_29_february(tmp_path):
    head = "7,a,TX,b,2012,40,-70,-100,1,8760\nA remark\n"
    head += "Speed,Speed,Direction\nm/s,m/s,deg\n80,100,100\n"
    rows = [f"3,{8 if i == 59 * 24 else 20},90\n" for i in range(8760)]
    (tmp_path / "a.srw").write_text(head + "".join(rows))
    power_mw = column(read_sites(tmp_path, wake_factor=1, file_utc_offset=0))
    assert (power_mw.argmin(), power_mw.min()) == (60 * 24, pytest.approx(16 * 0.4731))
    (tmp_path / "a.srw").write_text(head + "".join(rows[1:]))
    with pytest.raises(sd.StudyError, match=r"a.srw: has 8,759 rows"):
        read_sites(tmp_path)
