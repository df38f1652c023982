"""Rows and values that are no samples, headings of several rows, and files that are just fine."""

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from tests.recordings.tools import advice, columns, floats, run, said, table_of

nan = np.nan
RAMP = "t,y\n0,10\n1,11\n2,12\n3,13\n"


@pytest.mark.parametrize(
    "footer",
    [
        "END\n",
        "\nEnd of data,\n\n",
        "***,***\n",
        "\n[Comments]\nSample name,quartz\nData points,4\nBandwidth,2 nm\n" * 20,
        "Elapsed: 3 s, no errors, 4 samples\n",
    ],
    ids=range(5),
)
def test_a_footer_is_left_out_with_a_word(footer):
    result = run(RAMP + footer, "--time t")
    assert floats(result, "y_smooth") == pytest.approx([10, 11, 12, 13])
    assert [line[:5] for line in result.stderr.splitlines()] == ["Note:"]
    assert run(RAMP + footer, "--time t --keep-style").stdout.endswith(footer)


@pytest.mark.parametrize("last", [5, -2])
def test_the_last_line_counts_from_either_end(last):
    result = run(RAMP + "99,0\n\n", f"--time t --last-line {last}")
    assert (floats(result, "y_smooth"), result.stderr) == (pytest.approx([10, 11, 12, 13]), "")


@pytest.mark.parametrize(
    ("table", "options", "expected"),
    [
        (RAMP + "Total,46\nMean,11.5\n", "--time t", [10, 11, 12, 13, nan, nan]),
        ("n,y\na,1\nb,1\nSubtotal,2\nc,1\nd,1\nGrand total,4\n", "", [1, 1, nan, 1, 1, nan]),
        ("t,y,z\n-1,0,0\n0,5,1\n0.1,5,1\n0.2,5,1\n", "--time t", [nan, 5, 5, 5]),
        ("t,y,z\n0,5,1\n1,5,1\n-1,0,0\n2,5,1\n3,5,1\n", "--time t", [5, 5, nan, 5, 5]),
        ("x,y\n-1,0\n0,5\n1,5\n-1,0\n2,5\n3,5\n", "--column y", [nan, 5, 5, nan, 5, 5]),
        ("a,k,y,z\n-3,1,0,0\n0.1,20,5,1\n0.2,21,5,1\n0.3,22,5,1\n", "--time k", [nan, 5, 5, 5]),
        ("t,y\n-2,0\n-2,0\n7,5\n8,5\n9,5\n-1,0\n", "--time t", [nan, nan, 5, 5, 5, nan]),
    ],
)
def test_totals_and_markers_get_no_result(table, options, expected):
    result = run(table, options)
    np.testing.assert_allclose(floats(result, "y_smooth"), expected)
    assert "gets no result" in result.stderr


@pytest.mark.slow
@pytest.mark.parametrize(
    ("table", "flag"),
    [
        ("n,y\na,5\nb,5\nc,5\nd,5\nAll sites,20\n", "--last-line"),
        ("t,y\n-1,0\n0,5\n1,5\n2,5\n3,5\n", "--first-line"),
        ("t,y\nSerial,1234\n0,5\n1,5\n2,5\n3,5\n", "--first-line"),
        ("t,y\n0,5\n1,5\n2,5\n3,5\n,20\n", "--last-line"),
        ("t,y\n0,5\n1,5\n2,5\n3,5\nt,y\n0,7\n1,7\n2,7\n", "--last-line"),
    ],
)
def test_a_row_in_doubt_is_pointed_out(table, flag):
    for options in ("", "--time t") if table.startswith("t") else ("",):
        followed = run(table, f"{options} {advice(table, options, flag)}")
        assert floats(followed, "y_smooth") == pytest.approx([5] * 4)


def test_a_repeated_header_is_passed_over():
    result = run(RAMP.replace("\n2,", "\nt,y\n2,"), "--time t")
    np.testing.assert_allclose(floats(result, "y_smooth"), [10, 11, nan, 12, 13])
    assert "line 4 repeats the header" in result.stderr


def test_a_note_among_the_rows_is_passed_over_once_it_is_named():
    table = RAMP.replace("\n2,", "\nPump off\n2,")
    followed = run(table, "--time t " + advice(table, "--time t", "--missing"))
    np.testing.assert_allclose(floats(followed, "y_smooth"), [10, 11, nan, 12, 13])


@pytest.mark.slow
@pytest.mark.parametrize(
    "code", ["-99.99", "-999", "-9999.0", "999.9", "9999", "-999.25", "9.9E+37", "-32768", "1e20"]
)
@pytest.mark.parametrize("start", [-20, 3])
def test_a_sentinel_is_pointed_out_and_never_guessed_away(code, start):
    values = [start, start + 1, start + 2, code, start + 4, start + 5]
    table = table_of("t,y", range(6), values)
    assert not np.isnan(floats(run(table), "y_smooth")).any()
    followed = run(table, "--gaps fit " + advice(table, "", "--missing"))
    assert floats(followed, "y_smooth") == pytest.approx(range(start, start + 6))
    assert not followed.stderr


@pytest.mark.parametrize(
    ("values", "code"),
    [("30 42 -1 55 61 -1 48 12", "-1"), ("9.5 -200 -200 8.1 7.7 9.2 -3.1", "-200")],
)
def test_an_ordinary_number_is_a_sentinel_only_if_it_recurs(values, code):
    assert advice("y\n" + values.replace(" ", "\n"), "", "--missing") == f"--missing {code}"


@pytest.mark.parametrize(
    "values",
    [
        "1 2 1 2 873.4 1 2",
        "1 2 1 2 1000 1 2",
        "1.1 2 1.3 2.2 -500 1 2",
        "1 2 1 2 99 1 2",
        "-5 -5 5 5 -5 -5 5 5",
        "996 997 998 999",
        "-96 -97 -98 -99",
        "0 250 500 750 999",
        "3 2 1 0 -1 -1 0 1 2 4",
        "1 1 2 4 8 16",
    ],
)
def test_spikes_and_plain_signals_draw_no_warning(values):
    assert not said(table_of("t,y", range(len(values.split())), values.split()), "--time t")


@pytest.mark.slow
@given(st.integers(0, 2**32), st.integers(5, 40), st.integers(0, 3), st.booleans())
def test_a_clean_table_draws_no_warning(seed, count, places, timed):
    rng = np.random.default_rng(seed)
    walk = rng.normal(size=(3, count)).cumsum(axis=1) * 10.0 ** rng.integers(0, 3, (3, 1))
    table = table_of("t,a,b,c", np.arange(count) - rng.integers(0, 4), *walk.round(places))
    assert not said(table, "--time t" if timed else "")


@pytest.mark.parametrize(
    "table",
    [
        table_of("year,month,y", np.repeat([2001, 2002], 12), [*range(1, 13)] * 2, range(24)),
        table_of("date,y", [f"2024-{m:02}" for m in range(1, 9)], range(8)),
        table_of("time,y", [f"2024-01-01 00:0{m}:00" for m in range(8)], range(8)),
        table_of("t,y", np.round(np.arange(8) / 3, 3), range(8)),
        table_of("t,phase,y", range(8), ["rest"] * 4 + ["run"] * 4, range(8)),
        table_of("t,y", range(-3, 5), [0, 0, 0, 5, 5, 5, 5, 5]),
        table_of("t,stat,y", range(5), ["mean"] * 5, range(5)),
        "0,10,20\n1,10.5,19.7\n2,10.2,20.4\n3,10.9,20.1\n4,10.4,19.9\n",
    ],
    ids=range(8),
)
def test_ordinary_tables_draw_no_warning(table):
    assert not said(table)


@pytest.mark.parametrize(
    ("headings", "names", "note"),
    [
        ("t,a,b\ns,,mm", "t a b", "a_d1 is per s, b_d1 is in mm/s"),
        ("t,a,b\n,furlong,", "t a b", "a_d1 is in furlong/unit of t"),
        ("t,a,b\nsec,widgets,widgets", "t a b", "widgets/sec"),
        ("Logger,7,x\nt,a,b\nTS,Volts,Deg C\n,Min,Avg", "t a b", "Volts/TS"),
        ("t,a,b\n5s,14n,10s", "t a b", ""),
        (",left,right\nt,x,x", "t left_x right_x", ""),
        (",left,right\nt,x,x\ns,m/s,m/s", "t left_x right_x", "(m/s)/s"),
        ("who,ann,bob\npart,arm,arm\nt,x,x", "t ann_x bob_x", ""),
        ("#t,a,b\n#s,m,m", "t a b", "m/s"),
        ("#,a,b", "# a b", ""),
        (",l,r\n,x,x\nframe,,", "frame l_x r_x", ""),
        ("Price,Open,Close\nTicker,AB,AB\nDate,,", "Date Open Close", ""),
        ("Zeit,Kraft,Weg\nSekunden,kN,Zoll", "Zeit Kraft Weg", "kN/Sekunden"),
    ],
)
def test_headings(headings, names, note):
    result = run(headings + "\n0,0,0\n1,1,2\n2,2,4\n", "--time 1 --deriv 1")
    assert list(columns(result.stdout))[:3] == names.split()
    assert floats(result, names.split()[2] + "_d1") == pytest.approx([2] * 3)
    assert note in result.stderr


@pytest.mark.parametrize(
    ("table", "name"),
    [
        ("t,y,,Gain,2\n0,0,,Rate,100\n1,2\n2,4\n3,6\n", "y"),
        ("0,0,,Gain,2\n1,2,,Rate,100\n2,4\n3,6\n4,8\n", "column2"),
        ("t,y,setting,value\n0,0,Gain,2\n1,2,Mode,AC\n2,4,,\n3,6,,\n", "y"),
        ("##XYPOINTS=(XY..XY)\n0,5, 1,0\n1,5, 3,0\n2,5, 5,0\n3,5, 7,0\n##END=\n", "column2"),
        ("Time s   Load cell\n0   0\n1   2\n2   4\n", "Load cell"),
    ],
)
def test_only_the_data_are_filtered(table, name):
    result = run(table, "--time 1 --deriv 1")
    assert [each for each in columns(result.stdout) if each.endswith("_d1")] == [f"{name}_d1"]
    np.testing.assert_allclose(floats(result, f"{name}_d1"), 2)


def test_a_first_row_of_faulty_samples_is_not_dropped_in_silence():
    table = "n,y,z\na,wait,wait\nb,2,3\nc,3,3\nd,4,3\n"
    assert "Warning: line 2 is taken as a heading" in said(table)
    assert floats(run(table, "--missing wait --gaps fit"), "y_smooth") == pytest.approx(
        [1, 2, 3, 4]
    )


def test_a_column_of_infinities_is_not_skipped_in_silence():
    assert "'x' is left as it is" in said("x,y\ninf,1\ninf,2\ninf,3\n")


def test_a_packed_spectrum_is_refused():
    assert "x, y pairs" in said("##XYDATA=(X++(Y..Y))\n1 5 6 7\n4 8 9 9\n7 8 7 6\n##END=\n")


@pytest.mark.parametrize(
    "table",
    [
        "id,400,402,404\na,.1,.2,.3\n",
        "land,401,402,403\na,54,57,58\nb,5357,5441,5521\nc,93359,95760,98268\n",
        "400,402,404\n.1,.2,.3\n.3,.2,.1\n.2,.2,.2\n",
        "id,400,402,404,406,408\na,900,20,350,700,5\nb,10,800,450,30,600\n",
        "time,400 nm,402 nm,404 nm\n0,1,2,3\n1,3,2,1\n2,2,2,2\n",
    ],
)
def test_a_header_of_numbers_is_no_row(table):
    followed = run(table, advice(table, "", "--along"))
    assert len(followed.stdout.splitlines()) == len(table.splitlines())
    assert any(name.startswith("402") for name in columns(followed.stdout))


@pytest.mark.parametrize("label", ["Subtotal A", "Sub-total: A", "Total for A", "A totals"])
def test_a_subtotal_that_names_its_part_is_no_sample(label):
    result = run(table_of("k,y", [*"abc", label, *"de"], [1, 2, 3, 6, 4, 5]))
    assert floats(result, "y_smooth") == pytest.approx([1, 2, 3, float("nan"), 4, 5], nan_ok=True)
    assert "line 5 is taken as a total" in result.stderr


def test_means_and_deviations_below_are_no_samples():
    result = run(table_of("k,y", [*"abc", "Mean value", "Std. dev."], [1, 2, 3, 2, 1]))
    assert floats(result, "y_smooth")[:3] == pytest.approx([1, 2, 3])
    assert "line 5 (the first of 2) is taken as a total" in result.stderr


@pytest.mark.parametrize(
    ("labels", "values", "flag"),
    [
        ([*"abcd", ""], [1, 2, 3, 4, 2.5], "--last-line"),
        (["", *"abcd"], [10, 1, 2, 3, 4], "--first-line"),
    ],
)
def test_a_summary_without_a_label_is_pointed_out(labels, values, flag):
    table = table_of("k,y", labels, values)
    result = run(table, advice(table, "", flag))
    assert (floats(result, "y_smooth"), result.stderr) == (pytest.approx([1, 2, 3, 4]), "")


def test_subtotals_without_labels_are_told_from_samples_without():
    labels = [*"abc", "", *"def", ""]
    assert "(the first of 2) sums up" in said(table_of("k,y", labels, [1, 2, 3, 6] * 2))
    assert said(table_of("k,y", labels, [1, 2, 3, 4] * 2)) == ""


@pytest.mark.parametrize("values", [[13, 14, -8888.88, 15], [-999, -999, 13, -999]])
def test_more_shapes_of_sentinel(values):
    assert advice(table_of("y", values), "", "--missing") == f"--missing {min(values)}"


@pytest.mark.parametrize("above", ["#\n# U/V,I/A\n# ", "Limits = -0.1, 0.1\nU/V, I/A"])
def test_names_beside_an_empty_comment_or_a_setting(above):
    result = run(above + "\n0,0\n1,2\n2,4\n", "--time U/V --deriv 1")
    assert floats(result, "I/A_d1") == pytest.approx([2] * 3)


def test_a_first_row_of_codes_is_pointed_out():
    rows = "".join(f"1 {minute} {2 * minute} 12 5 12\n" for minute in range(1, 12))
    table = f"70412 2019 1000 0 2010 0\n{rows}"
    remedy = advice(table, "--column 3", "--first-line")
    assert floats(run(table, f"--column 3 {remedy}"), "column3_smooth")[0] == pytest.approx(2)
    assert said(rows, "--column 3") == ""
