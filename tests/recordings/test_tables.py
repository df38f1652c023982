"""Cutting a file into tables, listing them, and choosing among them."""

import gzip
import io
from datetime import datetime, timedelta

import numpy as np
import polars as pl
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from coeffgen.recordings.tables import limits, source
from tests.recordings.tools import advice, case, columns, floats, run, said, table_of, workbook
from tests.tools import invoke

nan = np.nan


@pytest.mark.slow
@pytest.mark.parametrize(
    ("file", "options", "name", "expected"),
    [
        ("rows_label.csv", "--along rows --step 1", "band1_d1", [0.01, 0.02]),
        ("currency.csv", "--time Day --per day", "Last_d1", [0.6, 0.6, 0.15, 0.25, 0.25]),
        ("indexed_names.csv", "--time t --column spin[0]", "spin[0] (rpm)_d1", [1] * 5),
        ("units_shift.txt", "--time t --column Mass", "Mass_d1", [-0.05] * 5),
        ("wrapped_header.csv", "--time t", "flow_d1", [1.5] * 3),
        ("seconds_and_micros.csv", "--time sec --time us --time-format %s", "x_d1", [10] * 5),
        ("seconds_and_micros.csv", "--time sec --time us", "x_d1", [10] * 5),
        ("fast_clock.xlsx", "--time t", "x_d1", [400] * 6),
        ("midnight.xlsx", "--time t --per h", "x_d1", [1] * 5),
        ("at_lines.xvg", "--step 1", "column1_d1", [5] * 6),
        ("run_log.txt", "--step 1", "Step_d1", [10] * 5),
        ("sections.txt", "--step 1", "Minutes_d1", [0.1] * 6),
        ("sections.txt", "--step 1 --table 1", "No_d1", [1] * 3),
        ("sections.txt", "--time No", "At_d1", [0.15] * 3),
        ("stepped.txt", "--time vin --table all", "I(R9)_d1", [2] * 4 + [4] * 4),
        ("stepped.txt", "--time vin --table 2", "I(R9)_d1", [4] * 4),
        ("trailing_flag.txt", "--step 1", "column1_d1", [1] * 9),
        ("nul_title.txt", "--step 1", "Colour_d1", [1] * 5),
        ("rate_line.csv", "--time Shot", "knee_Z_d1", [0.3] * 5),
        ("upper_names.csv", "--time Time", "X1_d1", [10] * 5),
        ("plain_preamble.csv", "--time Time", "Force_d1", [1.25, 1.25, 1, 1, 1]),
    ],
)
def test_a_file_is_read_at_once_and_with_no_warning(file, options, name, expected):
    result = run(case(file), f"--deriv 1 {options}")
    assert floats(result, name) == pytest.approx(expected)
    assert "Warning" not in result.stderr.replace("Warning: the times are uneven", "")


@pytest.mark.slow
def test_a_label_beside_a_spectrum_passes_through():
    result = run(case("rows_label.csv"), "--along rows")
    assert "sugar_smooth" not in columns(result.stdout)
    assert "from 'band1' to 'band6'" in result.stderr


def test_a_name_with_another_index_is_refused():
    assert said(case("indexed_names.csv"), "--time t --column lift[2]").startswith("Error")


def test_an_infinity_is_a_lost_sample():
    result = run(case("infinite.csv"), "--time t --deriv 1 --gaps fit")
    assert floats(result, "v_d1") == pytest.approx([0.2] * 7)
    assert "Warning: line 5, column 2 ('v'): an infinite" in result.stderr


def test_samples_beside_zeros_are_no_markers():
    result = run(case("false_marker.csv"), "--time strain --column force")
    assert not np.isnan(floats(result, "force_smooth")).any()


@pytest.mark.parametrize("options", ["", "--first-line 3"])
def test_the_wells_of_a_plate_do_not_blend(options):
    found = floats(run(case("plate_blocks.txt"), options), "1_smooth")
    assert found == pytest.approx([0.10, 0.90, 0.12, 0.92, 0.14, 0.94])


def test_a_long_note_is_advised_in_full():
    table = case("long_note.csv")
    result = run(table, "--time t " + advice(table, "--time t", "--missing"))
    np.testing.assert_allclose(floats(result, "v_smooth"), [1, 2, 3, nan, 4, 5, 6])
    assert not result.stderr


def test_inspect_lists_each_table_and_its_columns():
    assert invoke("inspect -", stdin=case("info_sheet.xlsx")).stdout.splitlines() == [
        "Table 1: sheet 'About', line 2, 1 row",
        "  1  Bay    numbers",
        "  2  Owner  text",
        "Table 2 (the default): sheet 'Readings', lines 2 to 7, 6 rows",
        "  1  secs   numbers",
        "  2  volts  numbers",
    ]


def test_inspect_tells_the_kinds_of_column():
    table = "t,y,z,\n1:00,1,,\n2:00,?,,\n3:00,3,,\n"
    assert invoke("inspect -", stdin=table).stdout.splitlines()[1:] == [
        "  1  t  times",
        "  2  y  numbers, but not at line 3",
        "  3  z  empty",
    ]


@pytest.mark.parametrize(
    ("options", "cause"),
    [
        ("--table 3", "the file has 2"),
        ("--table 0", "is no table"),
        ("--table 1 --column Signal", "table 1 of 2 is read"),
        ("--table 1 --first-line 9", "table 1 is at lines 3 to 5"),
    ],
)
def test_a_refusal_names_what_was_found(options, cause):
    assert cause in said(case("sections.txt"), options)


def test_the_other_tables_are_never_written_over(tmp_path):
    file = tmp_path / "log.txt"
    file.write_bytes(case("sections.txt"))
    command = "apply savgol --window 3 --degree 1"
    assert "would lose" in invoke(command, file, "-o", file, status=2).stderr
    invoke(f"{command} --keep-style", file, "-o", file)
    assert file.read_bytes().splitlines()[:6] == case("sections.txt").splitlines()[:6]


PROSE = ["", "Run finished", "memory used = 4 MB", "[Section]", "Gain: 2", "# a remark", "-----"]
PART = st.tuples(st.lists(st.sampled_from(PROSE), max_size=3), st.integers(2, 5), st.integers(3, 9))


@pytest.mark.slow
@settings(max_examples=40)
@given(st.lists(PART, min_size=1, max_size=4), st.sampled_from([",", ";", "\t", "   "]))
def test_every_table_of_a_log_is_found_whole(parts, separator):
    lines = []
    for number, (prose, width, length) in enumerate(parts, 1):
        lines += [*prose, separator.join(f"c{number}{letter}" for letter in "abcde"[:width])]
        rows = ([f"{i}.5"] + [f"{number * i + 0.25}"] * (width - 1) for i in range(length))
        lines += map(separator.join, rows)
    for number, (_, _, length) in enumerate(parts, 1):
        result = run("\n".join(lines), f"--table {number} --time c{number}a --deriv 1")
        assert floats(result, f"c{number}b_d1") == pytest.approx([number] * length)


@pytest.mark.parametrize("between", ["\n", "\n\n# again\n", "t,y\n", "Sweep 2\n"])
def test_a_sweep_that_starts_again_is_another_table(between):
    table = f"t,y\n0,0\n1,1\n2,2\n{between}0,0\n1,3\n2,6\n"
    found = floats(run(table, "--time t --deriv 1 --table all"), "y_d1")
    assert found == pytest.approx([1, 1, 1, 3, 3, 3])


@pytest.mark.parametrize("time", ["2024-01-1{}", "1{}.01.2024", "0:00:0{}"])
def test_times_that_start_again_part_two_tables(time):
    sweeps = ("".join(f"{time.format(i + 3)},{k * i}\n" for i in range(4)) for k in (1, 3))
    found = floats(run("t,y\n" + "\n".join(sweeps), "--step 1 --deriv 1 --table all"), "y_d1")
    assert found == pytest.approx([1] * 4 + [3] * 4)


@pytest.mark.parametrize("between", ["\n", "t,y,run\n"])
def test_series_with_labels_stay_one_table(between):
    table = f"t,y,run\n0,0,1\n1,1,1\n2,2,1\n{between}0,0,2\n1,3,2\n2,6,2\n"
    found = np.array(floats(run(table, "--time t --deriv 1 --by run"), "y_d1"))
    assert found[~np.isnan(found)] == pytest.approx([1, 1, 1, 3, 3, 3])


@pytest.mark.parametrize("remark", ["Pump off", "WARNING: 3 bonds broke\nand were mended"])
@pytest.mark.parametrize("separator", ", ")
def test_a_series_runs_on_past_a_remark(remark, separator):
    table = "t,y\n0,0\n1,2\n2,4\n{}\n3,6\n4,8\n".replace(",", separator).format(remark)
    found = np.array(floats(run(table, "--time t --deriv 1"), "y_d1"))
    assert found[~np.isnan(found)] == pytest.approx([2] * 5)


@pytest.mark.parametrize("cell", ["${}.50", "{}.5 €", "{}%", "{}.5 mA", "x={}", "({}.0"])
def test_numbers_with_the_same_affix_are_filtered(cell):
    cells = [cell.format(2 * i) for i in range(4)]
    result = run(table_of("t,y", range(4), cells), "--time t --deriv 1")
    assert floats(result, "y_d1") == pytest.approx([2] * 4)
    assert list(columns(result.stdout)["y"]) == cells


@pytest.mark.parametrize("cells", [["1.2M", "900K", "1.1M"], ["(1.5)", "(2.5)", "(3.5)"]])
def test_a_column_that_looks_like_numbers_is_not_skipped_in_silence(cells):
    assert "Warning: column 'z' is left" in said(table_of("y,z", range(3), cells))


def test_a_parquet_file_is_read():
    times = [datetime(2024, 1, 1) + timedelta(microseconds=250 * i) for i in range(4)]
    frame = pl.DataFrame({"t": times, "400": [0.0, 1.0, 2.0, 3.0], "tags": [[1]] * 4})
    frame.write_parquet(file := io.BytesIO())
    assert floats(run(file.getvalue(), "--time t --deriv 1"), "400_d1") == pytest.approx([4000] * 4)
    assert "Parquet file is damaged" in said(file.getvalue()[:-20])


def test_a_workbook_keeps_its_dates_past_the_millisecond():
    start = datetime(2024, 3, 1, 23, 59, 59, 995_000)
    rows = [[start + timedelta(microseconds=2500 * i), i] for i in range(6)]
    result = run(workbook(Log=[["t", "y"], *rows]), "--time t --deriv 1")
    assert floats(result, "y_d1") == pytest.approx([400] * 6, rel=1e-12)


def test_a_sheet_whose_name_has_two_spaces_is_chosen():
    book = workbook(**{"Run 2": [["y"], *[[1]] * 4], "Run  2": [["y"], *[[2]] * 3]})
    assert floats(run(book, "--sheet 'Run  2'"), "y_smooth") == pytest.approx([2] * 3)


def test_sheets_with_the_same_columns_are_series_of_their_own():
    book = workbook(A=[["y"], *[[1]] * 3], B=[["z"], *[[5]] * 3], C=[["y"], *[[9]] * 4])
    found = columns(run(book, "--table all").stdout)
    assert found["table"] == ("1",) * 3 + ("3",) * 4
    assert np.array(found["y_smooth"], float) == pytest.approx([1] * 3 + [9] * 4)


def test_a_stray_cell_is_named():
    assert "XFD1048576" in said(case("stray_cell.xlsx"))


def test_what_unpacks_past_the_limit_is_refused(monkeypatch):
    for module in (limits, source):
        monkeypatch.setattr(module, "MAX_UNPACKED", 2000)
    assert "unpacks to over" in said(gzip.compress(b"1\n" * 1001))
    assert not said(gzip.compress(b"1\n" * 1000))
    assert "unpacks to over" in said(workbook(A=[[1]]))


def test_a_row_longer_than_a_csv_field_is_read():
    row = ",".join(f"{i}.{'0' * 200}" for i in range(700))
    result = run(row + "\n", "--along rows --step 1 --deriv 1")
    assert floats(result, "column700_d1") == pytest.approx([1])


def test_a_row_past_the_limit_is_refused_at_once():
    assert "the limit is 250,000" in said("1," * 250_000 + "1\n", "--along rows")


@pytest.mark.parametrize(
    ("table", "count"),
    [
        ("a;y\nb;1\nc;2\nd;3\n\nFinished without errors at last\n", 3),
        ("a,b,c,y\n,,5,1\n,,,\n1,1,,2\n2,2,,3\n3,3,5,4\n", 4),
        ("a,b,y\n1,1,1\n2,2,2\n3,3,3\n\n,,4\n", 4),
        ("x y z\ns m m\n0 1 nan\n1 2 nan\n2 3 nan\n", 3),
        ("Data:  x  y\n 0 1\n 1 2\n 2 3\n", 3),
        (",Part,,\nk,HR,v,y\n1,1,1,1\n2,2,2,2\n3,3,3,3\n", 3),
        ("x y\n0 1\n1 2 7\n2 3\n3 4 7\n4 5\n5 6\n6 7\n", 7),
    ],
)
def test_no_row_and_no_name_is_lost(table, count):
    assert floats(run(table, "--column y"), "y_smooth") == pytest.approx(range(1, count + 1))


def test_advice_passes_all_the_faulty_rows_at_once():
    table = "t,y\n0,wait\n1,wait\n2,wait\n" + "".join(f"{t},5\n" for t in range(3, 9))
    assert advice(table, "--time t", "--first-line").startswith("--first-line 5")


def test_a_header_that_was_passed_over_is_advised():
    table = "t,y\n0,1,7\n1,2,7\n2,3,7\n"
    options = "--column y " + advice(table, "--column y", "--header")
    assert floats(run(table, options), "y_smooth") == pytest.approx([1, 2, 3])


def test_rows_that_wrap_are_refused_with_no_advice_to_cut_them():
    message = said("".join(f"{depth}\n1 2 3\n4 5 6\n" for depth in range(5)))
    assert "if rows wrap" in message
    assert "-line" not in message


def test_a_series_with_no_axis_is_not_cut_at_lost_samples():
    table = "y,z\n1,5\n4,5\n3,5\nwait,\nwait,\n2,5\n5,5\n"
    assert len(floats(run(table), "y_smooth")) == 7
    assert "--missing wait" in said(table)
