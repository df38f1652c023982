"""Files that could be misread in silence: rows lost, series blended, or scales mixed."""

from datetime import date

import numpy as np
import pytest

from tests.recordings.tools import advice, columns, floats, run, said, table_of, workbook

nan = np.nan


@pytest.mark.slow
@pytest.mark.parametrize("fault", ["ERR", "OVER", "#DIV/0!", "<0.5", "n.d."])
@pytest.mark.parametrize("row", [0, 2, 4])
def test_a_fault_in_a_labelled_table_is_neither_a_header_nor_a_footer(fault, row):
    cells = [fault if i == row else i for i in range(5)]
    table = table_of("name,y", "abcde", cells)
    assert said(table).startswith(f"Error: line {row + 2}")
    result = run(table, f"--gaps fit --missing '{fault}'")
    assert floats(result, "y_smooth") == pytest.approx(range(5))


def test_a_column_may_be_named_as_a_fault_is():
    found = floats(run("name,ERROR\na,1\nb,2\nc,3\n"), "ERROR_smooth")
    assert found == pytest.approx([1, 2, 3])


@pytest.mark.parametrize("cells", [["5K", "6K", "7K", "900", "9K"], ["5%", "6%", "0.07", "8%"]])
def test_a_bare_number_is_not_put_on_the_scale_of_a_suffix(cells):
    message = said(table_of("t,y", range(len(cells)), cells), "--time t")
    assert message.startswith("Error")
    assert "-line" not in message


def test_a_bare_zero_fits_any_unit():
    table = table_of("t,y", range(4), ["-2 V", "-1 V", "0", "1 V"])
    assert floats(run(table, "--time t --deriv 1"), "y_d1") == pytest.approx([1] * 4)


@pytest.mark.parametrize(
    ("times", "options"),
    [
        (["23:59:57", "23:59:58", "23:59:59", "00:00:00", "00:00:01", "00:00:02"], ""),
        (
            [f"{day}.2024" for day in ["29.01", "30.01", "31.01", "01.02", "02.02", "03.02"]],
            "--per day",
        ),
    ],
)
def test_a_remark_at_midnight_or_at_the_end_of_a_month_cuts_nothing(times, options):
    rows = table_of("t,y", times, range(6)).splitlines()
    table = "\n".join([*rows[:4], "Pump off", *rows[4:]])
    found = floats(run(table, f"--time t --deriv 1 {options}"), "y_d1")
    np.testing.assert_allclose(found, [1, 1, 1, nan, 1, 1, 1])


def test_a_remark_where_a_reading_turns_cuts_nothing_if_the_time_runs_on():
    table = "y,t\n1,0\n2,1\n3,2\nPump off\n2,3\n1,4\n0,5\n"
    found = floats(run(table, "--time t --deriv 1"), "y_d1")
    np.testing.assert_allclose(found, [1, 1, 0, nan, -1, -1, -1], atol=1e-12)


@pytest.mark.parametrize("rest", ["\nf,g\n10,9\n20,5\n30,9\n", "\n\n0.5,10\n1.5,20\n2.5,30\n"])
def test_a_table_below_a_blank_line_does_not_blend(rest):
    result = run("x,y\n0,1\n1,2\n2,3\n3,4\n" + rest)
    assert floats(result, "y_smooth") == pytest.approx([1, 2, 3, 4])
    assert "table 1 of 2" in result.stderr


@pytest.mark.parametrize("options", ["--header 1", "--first-line 2"])
def test_rows_below_the_table_are_told_of_though_its_start_was_given(options):
    table = "x,y\n0,1\n1,2\n2,3\n"
    assert "table 1 of 2" in said(table + "Sweep 2\n0,5\n1,6\n2,7\n", options)
    assert "the data end before line 5" in said(table + "\nGain,7\n", options)


@pytest.mark.parametrize("options", ["", "--header 1"])
def test_passing_over_a_like_sheet_draws_a_warning(options):
    book = workbook(A=[["y"], *[[1]] * 3], B=[["y"], *[[2]] * 4])
    assert said(book, options).startswith("Warning: sheet 'B' is read")
    chosen = run(book, f"{options} {advice(book, options, '--table')}")
    assert (floats(chosen, "y_smooth"), chosen.stderr) == (pytest.approx([2] * 4), "")


def test_tables_in_other_units_are_not_joined():
    table = "t,y\ns,mV\n0,0\n1,1\n2,2\n\nt,y\nms,V\n0,0\n1,2\n2,4\n"
    result = run(table, "--table all --time t")
    assert columns(result.stdout)["table"] == ("1",) * 3
    assert "other columns or units" in result.stderr


def plate(times, between):
    blocks = (f"{time},37,{i},1\n,,{i + 50},2\n" for i, time in enumerate(times))
    return "Time,T,1,2\n" + between.join(blocks)


@pytest.mark.parametrize("times", [["0:00:00", "0:01:00", "0:02:00"], [0, 10, 20]])
def test_the_wells_of_a_plate_are_named_and_parted(times):
    found = floats(run(plate(times, "\n")), "1_smooth")
    assert found == pytest.approx([0, 50, 1, 51, 2, 52])


def test_blocks_that_cannot_be_parted_draw_a_warning():
    assert "Warning: only one row in 2" in said(plate(["0:00:00", "0:01:00", "0:02:00"], ""))
    cycles = "".join(f"Cycle {i}\n,1,2\nA,{i},4\nB,5{i},60\n\n" for i in range(3))
    assert "Warning: line 6 ('Cycle 1')" in said(cycles)


def test_rows_that_hold_only_a_time_are_lost_samples():
    table = "t,a,b,c\n0,,,\n1,1,1,1\n2,,,\n3,3,3,3\n4,NaN,NaN,NaN\n5,5,5,5\n6,,,\n"
    result = run(table, "--time t --gaps fit", command="apply savgol - --window 5 --degree 1")
    assert floats(result, "c_smooth") == pytest.approx(range(7), abs=1e-12)


def test_the_unused_rows_of_a_run_that_was_stopped_are_left_out():
    table = "Time,a,b\n0:00:22,1,1\n0:20:22,2,2\n0:40:22,3,3\n0:59:22,4,4\n0:00:00,,\n"
    assert floats(run(table, "--step 1"), "a_smooth") == pytest.approx([1, 2, 3, 4])


def test_the_coordinates_of_markers_are_no_axis():
    assert not said("X1,Y1,Z1,X2,Y2,Z2,X3,Y3,Z3\n" + "1,5,2,7,3,4,9,6,8\n" * 3)


def test_a_reading_is_not_advised_as_the_label_of_a_coarse_clock():
    table = table_of("t,amps,y", [0, 1, 2, 3, 3, 4, 5, 6], [0] * 4 + [-9.4] * 4, range(8))
    assert "--by" not in said(table) + said(table, "--time t")


@pytest.mark.parametrize(
    "cell", ["{}-", "{}.5S", "{}.5°W", "{}.5±0.1", "{}.0-100", "0x{}F", "{}/8", "{} eggs", "<{}"]
)
def test_what_looks_like_numbers_is_neither_stripped_nor_skipped_in_silence(cell):
    result = run(table_of("y,z", range(4), ["NA", *map(cell.format, (1, 2, 3))]))
    assert "z_smooth" not in columns(result.stdout)
    assert "Warning: column 'z' is left" in result.stderr


def test_numbers_with_a_unit_may_start_with_a_lost_sample():
    table = table_of("t,y", range(4), ["n/a", "1 V", "2 V", "3 V"])
    assert floats(run(table, "--time t --deriv 1 --gaps fit"), "y_d1") == pytest.approx([1] * 4)


def test_the_commas_after_a_serial_monitors_stamp_are_no_decimal_marks():
    result = run("".join(f"12:00:0{i}.123 -> {i},{2 * i}\n" for i in range(4)))
    assert floats(result, "column2_smooth") == pytest.approx([0, 2, 4, 6])
    assert "Warning: column 'column1' is left" in result.stderr


def test_a_blank_line_cuts_nothing_where_readings_only_dip():
    assert len(floats(run("a,b\n1,5\n2,6\n3,7\n\n2,4\n3,3\n4,2\n"), "a_smooth")) == 6


def test_a_workbook_may_start_in_1900():
    days = [date(year, 7, 1) for year in range(1900, 1904)]
    book = workbook(A=[["t", "y"], *([day, (day - days[0]).days] for day in days)])
    result = run(book, "--time t --per day --deriv 1")
    assert columns(result.stdout)["t"][0] == "1900-07-01"
    assert floats(result, "y_d1") == pytest.approx([1] * 4)


def test_estimates_with_footnotes_and_a_flag_stay_in_the_table():
    table = "t y\n0 0.0\n1 2.0\n" + "".join(f"{t} {2 * t}.0* Provisional\n" for t in range(2, 7))
    assert floats(run(table, "--time t --deriv 1"), "y_d1") == pytest.approx([2] * 7)


@pytest.mark.parametrize("rest", ["4 4 4", "4\t4\tx\ty\tz\tw\n5\t5\tx\ty\tz\tw\n"])
def test_rows_that_go_on_in_another_shape_are_not_lost_in_silence(rest):
    table = "t\ta\tb\n" + "".join(f"{t}\t1\t1\n" for t in range(4))
    message = said(table + rest)
    assert "line 6 goes on from the rows above" in message or message.startswith("Error: line 6")


def test_a_footer_with_numbers_draws_no_warning():
    table = "t a b\n" + "".join(f"{t} 1 1\n" for t in range(4))
    assert "Warning" not in said(table + "250 steps in 2 s or so\nDone\n")


def test_gaps_in_fixed_columns_keep_their_places():
    lines = ["  t    a    b", "  0         0", "  1   10    2", "  2   20    4", "  3         6"]
    table = "\n".join([*lines, "  4   40    8", "  5        10"])
    result = run(table, "--time t --deriv 1")
    assert floats(result, "b_d1") == pytest.approx([2] * 6)
    assert columns(result.stdout)["a"] == ("", "10", "20", "", "40", "")
    assert "the row has 2 cells" in said(table.replace("  3         6", "  3 6"))


def test_a_last_row_of_zeros_is_pointed_out():
    table = "n,p,y\n1,9,5\n2,8,5\n3,7,5\n4,6,5\n0,0,0\n"
    result = run(table, advice(table, "", "--last-line"))
    assert floats(result, "y_smooth") == pytest.approx([5] * 4)


def test_blocks_whose_rows_have_labels_are_one_table():
    table = "".join(f"0 {2 * t}\n1 {5 * t}\n2 {7 * t}\n\n" for t in range(3))
    found = floats(run(table, "--by 1 --step 1 --deriv 1"), "column2_d1")
    assert found == pytest.approx([2, 5, 7] * 3)


@pytest.mark.parametrize("mark", ["...", "..", ".", "---", "\u2013"])
def test_dots_and_dashes_are_lost_samples(mark):
    result = run(table_of("t,y", range(5), [0, 1, mark, 3, 4]), "--time t --gaps fit")
    assert floats(result, "y_smooth") == pytest.approx(range(5), abs=1e-12)


def test_a_title_that_comes_now_and_then_is_no_reading():
    table = "t,y\n" + "".join(f"T={k}00\n0,0\n1,{k}\n2,{2 * k}\n" for k in (1, 2, 3))
    found = floats(run(table, "--time t --deriv 1 --table all"), "y_d1")
    assert found == pytest.approx(np.repeat([1, 2, 3], 3))


def test_readings_just_past_a_block_of_lines_stay_in_the_table():
    table = "".join(f"t:{t},y:{2 * t}\n" for t in range(50_002))
    found = floats(run(table, "--time t --column y --deriv 1"), "y_d1")
    np.testing.assert_allclose(found, np.full(50_002, 2))


def test_a_wide_row_may_have_a_huge_cell():
    table = "a,b,c,d,e,y\n" + "".join(f"1,1,1,1,{'ab' * 300_000},{y}\n" for y in range(3))
    assert run(table, "--column y").stdout.endswith(",2,2.0\n")


def test_first_rows_with_gaps_are_no_header():
    table = "  0         0\n  1         2\n" + "".join(
        f"  {t}   10    {2 * t}\n" for t in (2, 3, 4)
    )
    result = run(table, "--time 1 --deriv 1 " + advice(table, "", "--first-line"))
    assert floats(result, "column3_d1") == pytest.approx([2] * 5)


def test_a_column_that_most_rows_leave_blank_draws_a_warning():
    rows = (f"  {t}   {'10' if t == 4 else '  '}    {t}\n" for t in range(9))
    assert "more names than" in said("  t    a    y\n" + "".join(rows), "--column a --header 1")


def test_a_later_comment_with_other_names_draws_a_warning():
    table = "# t x y\n0 7 0\n1 7 2\n# t = 2\n2 7 4\n# t y x\n3 6 7\n4 8 7\n"
    result = run(table, "--time t --deriv 1 " + advice(table, "--time t", "--last-line"))
    assert floats(result, "y_d1") == pytest.approx([2] * 3)


def test_many_settings_do_not_swallow_a_short_table():
    settings = "".join(f"Gain {letter},1\n" for letter in "abcdefghijklmnop")
    result = run(settings + table_of("t,y", range(4), range(4)))
    assert floats(result, "y_smooth") == pytest.approx(range(4), abs=1e-12)


def test_the_stump_of_a_last_row_is_no_sample():
    result = run("t,a,y\n0,5,0\n1,5,2\n2,5,4\n3,5,6\n4", "--time t --deriv 1")
    assert floats(result, "y_d1") == pytest.approx([2] * 4)
    assert "the data end before line 6" in result.stderr
