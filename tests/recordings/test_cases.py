"""Files in the shape of real exports, with invented contents."""

import numpy as np
import pytest

from tests.recordings.tools import advice, case, columns, floats, run, said

nan = np.nan


@pytest.mark.slow
@pytest.mark.parametrize(
    ("file", "options", "name", "expected", "remark"),
    [
        ("long_pause.csv", "--time t", "y_d1", 1 / 3600, "hours and minutes"),
        ("name_or_number.csv", "--time 1 --column 2", "2_d1", 3, "by position"),
        ("footer.txt", "--time 1", "column2_d1", 2, "the data end before line 10"),
        ("labview.lvm", "--step 0.5", "Load_d1", 2, "line 14 is taken as the header"),
        ("labview.lvm", "--step 0.5", "Travel_d1", 1, "line 14 is taken as the header"),
        ("rigol.csv", "--column CH1 --step 5e-4", "CH1_d1", 2000, "Volt"),
        ("tek_side.csv", "--time 4", "column5_d1", 1000, ""),
        ("three_headers.csv", "--time coords", "snout_x_d1", 1, "Note: line 3 is taken as the"),
        ("three_headers.csv", "--time coords", "tail_x_d1", 1, "Note: line 3 is taken as the"),
        ("units_row.csv", "--time Time", "V_d1", 1, "V_d1 is in V/ms"),
        ("dmy.csv", "--time stamp", "v_d1", 1 / 60, ""),
        ("mmss.csv", "--time elapsed --time-format %M:%S", "dist_d1", 2, ""),
        ("daily.csv", "--time date --per day", "level_d1", 1, ""),
        ("repeat_time.csv", "--time t", "v_d1", [1.05, 1.05, 0.95, 0.95, 1, 1, 1], "repeats"),
        ("spectra_rows.csv", "--along rows", "1004_d1", 0.005, "line 1 is taken as the header"),
        ("total_row.csv", "--step 1", "v_d1", [0, 0, 0, 0, 0, 0, nan], "taken as a total"),
    ],
)
def test_slopes(file, options, name, expected, remark):
    result = run(case(file), f"--deriv 1 {options}")
    np.testing.assert_allclose(floats(result, name), expected, atol=1e-12)
    assert remark in result.stderr if remark else not result.stderr


@pytest.mark.slow
@pytest.mark.parametrize(
    ("file", "options", "flag", "kept", "name", "expected"),
    [
        ("date_and_time.csv", "--time time", "--time", "--deriv 1", "v_d1", 1 / 3600),
        ("groups.csv", "--column level", "--by", "", "level_smooth", [10] * 5 + [90] * 5),
        ("groups.csv", "--time year", "--by", "--time year", "level_smooth", [10] * 5 + [90] * 5),
        ("spectra_rows.csv", "", "--along", "", "1002_smooth", np.arange(0.12, 0.7, 0.1)),
        (
            "sentinel.txt",
            "--time 1",
            "--missing",
            "--gaps fit",
            "ppm_smooth",
            np.arange(380.1, 387),
        ),
        ("mmss.csv", "--time 1", "--time-format", "--time 1 --deriv 1", "dist_d1", 2),
        ("name_or_number.csv", "--column 2", "--column", "--time x-axis --deriv 1", "1_d1", 20),
        ("total_row.csv", "", "--last-line", "", "v_smooth", [1, 1, 1, 1, 1, 8 / 3, 31 / 6]),
    ],
)
def test_the_advice_gives_the_answer(file, options, flag, kept, name, expected):
    followed = run(case(file), f"{kept} {advice(case(file), options, flag)}")
    np.testing.assert_allclose(floats(followed, name), expected)


def test_part_numbers_are_not_numbers():
    found = columns(run(case("part_numbers.csv"), "--column y").stdout)
    assert found["id"] == ("12d4", "7D10", "555 123", "abc")


def test_groups_are_never_advised_a_step():
    assert "--step" not in said(case("groups.csv"), "--column level --time year")


def test_a_fit_over_a_long_pause_rises():
    result = run(case("long_pause.csv"), "--time t", command="apply slopefit - --degree 1")
    assert floats(result, "y_d1") == pytest.approx([1 / 3600] * 5)


def test_dates_are_on_the_axis_of_a_plot(tmp_path):
    run(case("daily.csv"), "--time date --deriv 1 --per day --plot", tmp_path / "p.svg")
    assert "<!-- 2024-Jan -->" in (tmp_path / "p.svg").read_text()
