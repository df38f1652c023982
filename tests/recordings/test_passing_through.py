"""A cell that is not computed comes out as it went in."""

import csv
import io
import re

import pytest
from hypothesis import assume, given, settings
from hypothesis import strategies as st

from tests.recordings.tools import advice, columns, floats, run, said, table_of

LOOKALIKES = [
    *("12d4", "7D10", "555 123", "007", "1e5", "1'000", "0x1F", "1_0", "inf", "NaN", "NA", "−5"),
    *(
        "1.50",
        "+5",
        "-",
        "2024-01-31 12:00",
        "=A1",
        "@x",
        "-x",
        '5"',
        " a ",
        "a\r\nb",
        "#1",
        "1,2,3",
    ),
]
CELLS = st.sampled_from(LOOKALIKES) | st.text("ab1 ,;\"'\n.-=é#\t", max_size=5)


def unguarded(cell, typed):
    return cell[1:] if re.match(r"\s*[=+@-]", typed) and cell == "'" + typed else cell


@pytest.mark.slow
@settings(max_examples=100)
@given(st.lists(st.tuples(CELLS, CELLS), min_size=1, max_size=6), st.sampled_from(",;\t"))
def test_any_text_comes_back(pairs, separator):
    assume(not any(first.lstrip().startswith("#") for first, _ in pairs))  # those are comments
    pairs = [("part", "x"), *pairs, ("part", "x")]
    out = io.StringIO()
    rows = [(a, i, b) for i, (a, b) in enumerate(pairs)]
    csv.writer(out, delimiter=separator).writerows([("id", "y", "note"), *rows])
    options = "--column y --separator"
    found = columns(run(out.getvalue(), options, separator).stdout_bytes.decode())
    for name, typed in zip(("id", "y", "note"), zip(*rows, strict=True), strict=True):
        typed = list(map(str, typed))
        assert list(map(unguarded, found[name], typed)) == typed


@pytest.mark.parametrize("cell", [c for c in LOOKALIKES if not re.search('[=@x",\n]', c)])
def test_a_whole_column_of_lookalikes_comes_back(cell):
    found = columns(run(table_of("y,id", range(4), [cell] * 4), "--column y").stdout)
    assert found["id"] == (cell,) * 4


def test_a_stamp_keeps_its_space_where_spaces_separate():
    table = "day clock y\n" + "".join(f"2024-01-31 12:00:0{i} 1\n" for i in range(3))
    assert columns(run(table, "--time 1").stdout)["day clock"][1] == "2024-01-31 12:00:01"
    assert "\n2024-01-31 12:00:01 1 1.0\n" in run(table, "--time 1 --keep-style").stdout


def test_only_a_column_of_numbers_gets_the_decimal_point():
    table = "y;price;rooms\n0,5;1.234,50;1,2\n1,5;2,00;all\n2,5;3;3,4\n"
    found = columns(run(table, "--column y").stdout)
    assert found["price"] == ("1234.50", "2.00", "3")
    assert found["rooms"] == ("1,2", "all", "3,4")


ROWS = [
    *("{0},1,a", '"{0}","2","b"', '{0},3,"c,d"', "{0},,", "", ",,", "# c", '{0},4,"e\nf"', "{0},5"),
    *('{0},6,7"', "{0},7,g,", ' {0}, 8, "h"', '{0},9,""'),
]


@pytest.mark.slow
@given(st.lists(st.sampled_from(ROWS), max_size=8), st.sampled_from(["\n", "\r\n"]))
def test_rows_are_split_as_the_csv_module_splits_them(rows, end):
    lines = ["t,y,n", *(row.format(i) for i, row in enumerate(["{0},0,z"] * 3 + rows))]
    found = columns(run(end.join(lines) + end, "--time t --column y").stdout)
    parsed = csv.reader(lines[1:], skipinitialspace=True)
    expected = [[*row, ""][:3] for row in parsed if row and row[0].isdigit()]
    rows = zip(found["t"], found["y"], found["n"], strict=True)
    assert [[cell.strip() for cell in row] for row in rows] == expected


def test_numbers_keep_their_padding_and_unused_ones_their_minus():
    times, used, passed = ("0", "1 ", "2", "3"), ("1", " 2 ", "-3", "4 "), ("1", " 2", "−3 ", "4")
    found = columns(run(table_of("t,y,z", times, used, passed), "--column y --time t").stdout)
    assert (found["t"], found["y"], found["z"]) == (times, used, passed)
    assert float(found["y_smooth"][2]) == pytest.approx(1)


def test_a_padded_number_gets_the_decimal_point():
    assert columns(run("t;y\n0;0,5\n1; 1,5 \n2;2,5\n").stdout)["y"] == ("0.5", " 1.5 ", "2.5")


@pytest.mark.slow
@pytest.mark.parametrize("label", ["{}A", "A={}", "Lot:{}", "[{}]", "{} V"])
@pytest.mark.parametrize("options", ["", "--column 2:"])
def test_what_may_be_labels_passes_through_until_it_is_named(label, options):
    labels = tuple(label.format(2 * i) for i in range(4))
    table = table_of("t,k,y", [*range(4), "Total"], [*labels, ""], [0, 1, 2, 3, 6])
    result = run(table, f"--time t {options}")
    assert list(columns(result.stdout)) == ["t", "k", "y", "y_smooth"]
    assert columns(result.stdout)["k"][:4] == labels
    assert "Note: column 'k' may hold labels" in result.stderr
    named = run(table, "--time t --deriv 1 " + advice(table, options, "--column"))
    assert floats(named, "k_d1")[:4] == pytest.approx([2] * 4)


@pytest.mark.parametrize("cell", ["${}.50", "{} €", "{}%", "({}.0", "{}e0"])
def test_prices_shares_and_parts_of_a_vector_are_filtered_beside_plain_numbers(cell):
    table = table_of("t,k,y", range(4), [cell.format(2 * i) for i in range(4)], range(4))
    assert floats(run(table, "--time t --deriv 1"), "k_d1") == pytest.approx([2] * 4)


def test_one_cell_with_a_letter_does_not_make_labels_of_a_column():
    table = table_of("t,k,y", range(5), ["1A", 2, 3, 4, 5], range(5))
    assert "'1A' is not a number" in said(table, "--time t")


def test_a_quoted_line_break_may_follow_a_space():
    table = "t, note, y\n" + "".join(f'{t}, "a,\nb", {2 * t}\n' for t in range(4))
    found = columns(run(table, "--time t --deriv 1").stdout)
    assert (found["note"], found["y_d1"]) == (("a,\nb",) * 4, ("2.0",) * 4)
