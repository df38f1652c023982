"""Finding the columns' names, wherever and however a file gives them."""

import pytest

from tests.recordings.tools import advice, columns, floats, run, said

ROWS = [(t, 7 * t, 2 * t) for t in range(4)]
"""The column named y must be the last, whose slope is 2."""


def rows(form):
    return "".join(form.format(*row) + "\n" for row in ROWS)


SPACED, COMMAS, TABS = rows("{} {} {}"), rows("{},{},{}"), rows("{}\t{}\t{}")
NAMED = {
    "a label in a cell of its own": ";Headers,t,x,y\n" + COMMAS,
    "a label and brackets": "Data: (t, x, y)\n" + COMMAS,
    "a label where spaces separate": "~A t x y\n" + SPACED,
    "a mark on the first name": "~t\tx\ty\n" + TABS,
    "quotes in brackets": '("t" "the x" "y")\n' + SPACED,
    "commas above spaces": "t, x, y\n" + SPACED,
    "a bar at the end": "t x y |\n" + SPACED,
    "tabs that line up": "t\t\tx\t\ty\n---------\n" + TABS,
    "names and units between rules": "-----\nt x y\ns m m\n-----\n" + SPACED,
    "a count below the names": "t,x,y\n4\n" + COMMAS,
    "a comment below a setting": "Gain,2,high\n# t,x,y\n" + COMMAS,
    "a row that is not the lowest": "t,x,y\nleft,middle,right\n" + COMMAS,
    "a numbered list": "# name 0 = t: time\n# name 1 = x\n# name 2 = y: height\n*END*\n" + SPACED,
    "a label in each cell": rows("t:{},x:{},y:{}"),
    "a word before each number": rows("t= {} x {} y: {}"),
    "another separator than the other table has": rows("t {} | x: {} | y: {}") + "0.5\n" * 3,
}


@pytest.mark.parametrize("style", NAMED)
def test_the_names_that_are_asked_for_are_found(style):
    result = run(NAMED[style], "--time t --column y --deriv 1")
    assert floats(result, "y_d1") == pytest.approx([2] * 4)
    assert "Warning" not in result.stderr


def test_what_was_taken_for_units_may_be_the_names():
    result = run("Source,CH1\nSecond,Volt\n0,0\n1,2\n2,4\n", "--time Second --deriv 1")
    assert floats(result, "Volt_d1") == pytest.approx([2] * 3)


@pytest.mark.parametrize(
    "above",
    [
        "# name 0 = t\n# name 1 = x\n# name 2 = y\n# name 3 = z\n",
        "# name 1 = t\n# name 2 = y\n",
        "t y\n",
        "#t: noon or so\n#x: me or you\n#y: here or there\n#end\n",
        "@ t y\n",
        "t 5 y\nBegin\n",
    ],
)
def test_names_that_do_not_fit_the_rows_are_not_taken(above):
    assert said(above + SPACED, "--time t --column y").startswith("Error")


@pytest.mark.parametrize(
    "above", ["Unit of Time\n***End***\n", "# Height against Time\n", "Date: a\nTime: b\nBy: c\n"]
)
def test_a_setting_or_a_title_does_not_rename_a_column(above):
    assert "'Time' is none of the columns" in said(above + "t x y\n" + SPACED, "--time Time")


@pytest.mark.parametrize("form", ["y {0}\nx {1}", "{0} s {1} y {2} A"])
def test_a_word_that_changes_or_may_be_a_unit_names_no_column(form):
    assert "'y' is none of the columns" in said(rows(form), "--column y")


def test_names_that_may_be_prose_draw_a_warning_until_they_are_confirmed():
    table, options = (
        "# t x y\n# made at noon on a Friday\n" + SPACED,
        "--time t --column y --deriv 1",
    )
    assert "Warning: line 1 is taken as the header" in said(table, options)
    result = run(table, f"{options} --header 1")
    assert (floats(result, "y_d1"), result.stderr) == (pytest.approx([2] * 4), "")


def test_units_that_may_be_out_of_place_are_not_told():
    result = run("$COL,t,x,y\n$UNIT,s,m,\n" + COMMAS, "--time t --column y")
    assert " is in " not in result.stderr


def test_a_header_is_advised_only_if_it_has_all_the_names():
    assert "--header" not in said("Made,t\nBy,y\nBegin\n" + COMMAS, "--time t --column y")


def test_tables_with_other_names_of_their_own_are_not_joined():
    table = "# t x y\n# first run of the day\n" + SPACED + "\n# t y x\n# next\n" + SPACED
    result = run(table, "--time t --column y --deriv 1 --table all")
    assert floats(result, "y_d1") == pytest.approx([2] * 4)
    assert "other columns or units" in result.stderr


def test_a_header_with_a_spare_name_draws_a_warning():
    assert "more names than the rows have cells" in said("Run,t,x,y\n" + COMMAS, "--column x")
    assert not said("t,x,y,Comment\n" + COMMAS)


def test_a_date_and_a_time_that_are_one_column_keep_both_names():
    table = "DATE TIME y\n" + "".join(f"2024-01-31 12:00:0{i} {2 * i}\n" for i in range(4))
    result = run(table, "--time DATE --time TIME --deriv 1")
    assert floats(result, "y_d1") == pytest.approx([2] * 4)
    assert "holds both the date and the time" in said(table, "--time 1 --time 2 --column y")


def test_like_tables_share_the_names_that_were_found():
    table = "Source,CH1\nSecond,Volt\n0,0\n1,2\n2,4\n\n0,0\n1,3\n2,6\n"
    result = run(table, "--time Second --deriv 1 --table all")
    assert floats(result, "Volt_d1") == pytest.approx([2] * 3 + [3] * 3)


def test_a_first_line_that_may_be_a_fault_draws_a_warning():
    table = "a,ERR\nb,1\nc,2\nd,3\n"
    followed = run(table, "--gaps fit --missing ERR " + advice(table, "", "--first-line"))
    assert floats(followed, "column2_smooth") == pytest.approx(range(4), abs=1e-12)


def test_a_first_name_may_start_with_an_at_sign():
    result = run("@timestamp x y\n" + SPACED, "--time @timestamp --deriv 1")
    assert floats(result, "y_d1") == pytest.approx([2] * 4)


def test_a_command_for_a_plotting_program_is_no_header_and_a_row_is_no_command():
    assert list(columns(run("@TYPE xy\n0 1\n1 2\n2 3\n").stdout))[:2] == ["column1", "column2"]
    found = floats(run(rows("@ LOG {} {} {}"), "--time 3 --deriv 1"), "column5_d1")
    assert found == pytest.approx([2] * 4)
