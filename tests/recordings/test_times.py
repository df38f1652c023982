"""Times, in the spellings that people and instruments use."""

from datetime import UTC, datetime, timedelta, timezone

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from tests.recordings.tools import advice, columns, floats, numbers, run, said, table_of

DAYS = [
    "%d.%m.%Y",
    "%m/%d/%Y",
    "%d/%m/%y",
    "%Y/%m/%d",
    "%Y.%m.%d",
    "%d %b %Y",
    "%d-%b-%y",
    "%Y%m%d",
]
STAMPS = [
    *("%Y-%m-%d %H:%M", "%Y-%m-%dT%H:%M:%SZ", "%Y-%m-%d %H:%M:%S.%f", "%d.%m.%Y %H:%M:%S"),
    *("%m/%d/%Y %I:%M %p", '"%B %d, %Y %H:%M"', "%a %b %d %H:%M:%S %Y", "%Y%m%d%H%M"),
    *("%Y%m%dT%H%M%S", '"%Y-%m-%d %H:%M:%S,%f"', "%Y-%m-%d %H:%M:%S UTC", "%d/%m/%Y %H:%M CET"),
]


def slopes(times, values, options="", header="t"):
    table = table_of(f"{header},y", times, values)
    return floats(run(table, f"--deriv 1 {options or '--time t'}"), "y_d1")


@pytest.mark.parametrize("pattern", DAYS + STAMPS)
def test_each_spelling_gives_the_same_rate(pattern):
    unit = timedelta(days=1) if pattern in DAYS else timedelta(hours=5, minutes=30)
    counts = [0, 1, 2, 5, 9, 10, 45, 400]
    stamps = [(datetime(2023, 12, 27) + n * unit).strftime(pattern) for n in counts]
    assert slopes(stamps, counts) == pytest.approx([1 / unit.total_seconds()] * 8)


@pytest.mark.slow
@given(st.lists(st.tuples(st.integers(1, 10**12), st.integers(-48, 48)), min_size=3, max_size=6))
def test_zones_and_fractions_count(steps):
    ticks = np.cumsum([step for step, _ in steps]).tolist()
    start = datetime(2024, 3, 30, tzinfo=UTC)
    stamps = [
        (start + timedelta(microseconds=tick)).astimezone(timezone(timedelta(minutes=15 * zone)))
        for tick, (_, zone) in zip(ticks, steps, strict=True)
    ]
    found = slopes([stamp.isoformat() for stamp in stamps], [tick - ticks[0] for tick in ticks])
    assert found == pytest.approx([1e6] * len(ticks), rel=1e-3)


@pytest.mark.parametrize(
    ("times", "values", "options"),
    [
        ("2024-01 2024-02 2024-03 2024-04", [0, 31, 60, 91], "--per day"),
        ("202401 202402 202403 202404", [0, 31, 60, 91], "--per day"),
        ("1749-01-01 1749-01-02 2024-01-01", [0, 1, 100441], "--per day"),
        ("22:00 23:00 0:00 1:00", [0, 1, 2, 3], "--per h"),
        ("1:00 0:00 23:00 22:00", [3, 2, 1, 0], "--per h"),
        ("21:00 20:00 3:00 2:00", [21, 20, 3, 2], "--per h"),
        ("22:00 23:00 16:00 17:00", [0, 1, 18, 19], "--per h"),
        ("11:00AM 12:00PM 1:00PM 12:00AM", [0, 60, 120, 780], "--per min"),
        ("23:00:00 24:00:00 49:00:00", [0, 1, 26], "--per h"),
        ("00:59 00:59.5 01:00", [0, 0.5, 1], ""),
        ("59:58 59:59 1:00:00", [0, 1, 2], ""),
        ("59:00 60:00 75:00", [0, 1, 16], "--time-format %M:%S --per min"),
        ("2024_366 2025_001 2025_003", [0, 1, 3], "--time-format %Y_%j --per day"),
        ("1700000000 1700003600 1700007200", [0, 1, 2], "--time-format %s --per h"),
        ("20240131 20240201 20240202", [0, 70, 71], "--time-format number"),
        ("12345678 12345679 12345680", [0, 1, 2], ""),
        ("1700000000000000001 1700000000000000002 1700000000000000004", [0, 1, 3], ""),
    ],
)
def test_a_unit_rate(times, values, options):
    assert slopes(times.split(), values, f"--time t {options}") == pytest.approx([1] * len(values))


@pytest.mark.parametrize(
    ("dates", "first", "second"),
    [
        ("01/02/2024 01/03/2024 01/04/2024", [0, 29, 60], [0, 1, 2]),
        ("1.2.24 2.2.24 3.2.24", [0, 1, 2], [0, 31, 60]),
    ],
)
def test_day_and_month_that_cannot_be_told_apart_are_refused(dates, first, second):
    message = said(table_of("t,y", dates.split(), first), "--time t")
    assert message.startswith("Error")
    patterns = message.partition("--time-format ")[2].strip().split(" or ")
    for pattern, days in zip(patterns, (first, second), strict=True):
        found = slopes(dates.split(), days, f"--time t --per day --time-format {pattern}")
        assert found == pytest.approx([1] * 3)


def test_a_short_year_that_may_come_first_is_not_taken_for_the_day():
    assert "%y/%m/%d" in said("t,y\n24/03/01,0\n24/03/02,1\n24/03/03,2\n", "--time t")


@pytest.mark.slow
@pytest.mark.parametrize(
    ("header", "times", "given"),
    [
        ("date,time", ["2024-03-01,23:00", "2024-03-03,1:00", "2024-03-03,2:00"], "time"),
        ("date,time", ["31.3.2024,23.00.00", "2.4.2024,01.00.00", "2.4.2024,02.00.00"], "date"),
        ("date,clock", ["20240301,23:00", "20240303,1:00", "20240303,2:00"], "date"),
        ("tag,clock", ["20240301,23:00", "20240303,1:00", "20240303,2:00"], "clock"),
        ("date,hour", ["2024-03-01,23", "2024-03-03,1", "2024-03-03,2"], "hour"),
        ("year,month,day,hour", ["2023,12,31,23", "2024,1,2,1", "2024,1,2,2"], "hour"),
    ],
)
def test_a_time_in_several_columns_is_pointed_out(header, times, given):
    options = advice(table_of(f"{header},y", times, [0, 26, 27]), f"--time {given}", "--time")
    assert slopes(times, [0, 26, 27], f"{options} --per h", header) == pytest.approx([1] * 3)


def test_rounded_times_are_advised_a_step():
    table = table_of("t,y", [0, 0, 1, 1, 2, 2], range(6))
    assert "give --step in place of --time" in said(table, "--time t")
    assert floats(run(table, "--step 0.5 --deriv 1"), "y_d1") == pytest.approx([2] * 6)


def test_a_second_run_with_no_label_is_advised_a_last_line():
    table = table_of("t,y", [0, 1, 2, 0, 1, 2], [0, 1, 2, 9, 9, 9])
    followed = run(table, "--time t " + advice(table, "--time t", "--last-line"))
    assert floats(followed, "y_smooth") == pytest.approx([0, 1, 2])
    assert "turns back" in said(table)


@pytest.mark.parametrize(
    ("times", "options", "cause"),
    [
        ("2024-01-01T00:00Z|2024-01-01T01:00|2024-01-01T02:00", "", "line 3"),
        ("2024-03-31 01:00 CET|2024-03-31 03:00 EET|2024-03-31 04:00 EET", "", "zone changes"),
        ("2024-02-28|2024-02-30|2024-03-01", "", "'2024-02-30' is not read as a time"),
        ("1 Mar|2 Mar|3 Mar", "", "--time-format"),
        ("10:00:00|10:00:05|10:00:03|10:00:09", "", "turns back"),
        ("1|2|3", "--per h", "--time-format %s"),
        ("1:00|2:00|3:00", "--time-format %Q", "does not fit"),
        ("-0:00:03|-0:00:02|-0:00:01", "", "has no sign"),
        ("10:00:00 EST|11:00:00 EST|11:00:00 CST", "", "zone changes"),
        ("10:00:00|10:00:01|10:00:02|All", "", "--last-line 4"),
        ("-9e10|-8e10|-7e10", "--time-format %s", "outside the years"),
        ("1700000000000|1700000000001|1700000000002", "--time-format %s", "leave out"),
        ("1|1|1", "", "the time repeats"),
        ("1/1/2020|2/1/2020|3/1/2020", "--time-format %d/%d/%Y", "does not fit"),
    ],
)
def test_what_is_no_time_is_refused(times, options, cause):
    table = table_of("t,y", times.split("|"), range(times.count("|") + 1))
    assert said(table, f"--time t {options}").startswith("Error")
    assert cause in said(table, f"--time t {options}")


def test_rows_between_stamps_get_stamps():
    table = "t,y\n2024-01-31T23:00+01:00,0\n2024-02-01T01:00+01:00,2\n"
    result = run(table, "--time t --upsample 2", command="apply omega - --order 2 --grade 0")
    assert columns(result.stdout)["t"][1] == "2024-02-01T00:00:00+01:00"


def test_compact_dates_saved_as_floats():
    table = table_of("t,y", ["20240130.0", "20240131.0", "20240201.0"], range(3))
    assert floats(run(table, "--time t --deriv 1 --per day"), "y_d1") == pytest.approx([1] * 3)


@pytest.mark.parametrize(
    ("times", "rate"),
    [([125958, 125959, 130000, 130001], 1), ([240130, 240131, 240201, 240202], 1 / 86400)],
)
def test_packed_digits_are_pointed_out(times, rate):
    table, options = table_of("t,y", times, range(4)), "--time t --deriv 1 "
    result = run(table, options + advice(table, options, "--time-format"))
    assert floats(result, "y_d1") == pytest.approx([rate] * 4)
    assert said(table_of("t,y", range(120001, 120005), range(4)), options) == ""


def test_a_date_in_several_columns_is_checked_though_not_asked_for():
    table = table_of("year,month,day,y", [2024] * 3, [2, 1, 1], [1, 31, 30], [3, 2, 1])
    assert "the times fall" in said(table, "--column y")
    options = advice(table, "--column y", "--time") + " --column y --deriv 1 --per day"
    assert floats(run(table, options), "y_d1") == pytest.approx([1] * 3)
    assert said(table_of("year,month,y", [2023, 2024, 2024], [12, 1, 2], "123"), "--column y") == ""


@pytest.mark.parametrize(
    ("names", "parts", "days"),
    [
        ("year,quarter", ([2023, 2023, 2024, 2024], [3, 4, 1, 2]), [0, 92, 184, 275]),
        ("year,week", ([2020, 2020, 2021, 2021], [52, 53, 1, 2]), [0, 7, 14, 21]),
        ("year,DOY", ([2024] * 4, [1, 2, 3, 5]), [0, 1, 2, 4]),
        ("year,day", ([2024, 2024, 2025, 2025], [365, 366, 1, 2]), [0, 1, 2, 3]),
        ("year,day,month", ([2024] * 4, [1, 2, 3, 4], [5, 5, 5, 6]), [0, 1, 2, 34]),
        ("year,doy,hour", ([2024] * 4, [1, 1, 2, 2], [0, 12, 0, 6]), [0, 0.5, 1, 1.25]),
    ],
)
def test_the_column_after_the_year_need_not_be_a_month(names, parts, days):
    options = " ".join(f"--time {name}" for name in names.split(","))
    result = run(table_of(f"{names},y", *parts, days), f"{options} --deriv 1 --per day")
    assert floats(result, "y_d1") == pytest.approx([1] * 4)


@pytest.mark.parametrize(
    ("names", "times"),
    [
        ("year,quarter", "2024,3 2024,4 2024,5"),
        ("year,week,day", "2024,1,1 2024,1,2 2024,2,1"),
        ("year,hour", "2024,1 2024,2 2024,3"),
        ("year,doy,h,m,s,tick", "2024,1,1,1,1,1 2024,1,1,1,2,1 2024,1,1,1,3,1"),
        ("date,sec", "2024-01-01,1000 2024-01-01,1001 2024-01-01,1002"),
        ("h,min", "1,10.5 1,20.5 1,30.5"),
        ("min,ms", "1,0 1,500 2,0"),
        ("sec,ms", "1,1000 2,2000 3,3000"),
    ],
)
def test_parts_that_make_no_time_are_refused(names, times):
    options = " ".join(f"--time {name}" for name in names.split(","))
    assert "Error" in said(table_of(f"{names},y", times.split(), [1, 2, 3]), options)


def test_a_step_over_a_leap_day_that_is_not_shown_is_pointed_out():
    assert "28 days" in said("t,y\n02/21 12:00,0\n02/28 12:00,1\n03/06 12:00,2\n", "--time t")


def test_two_rows_may_pass_midnight():
    command = "apply savgol - --window 2 --degree 1 --deriv 1 --time t"
    assert numbers(command, "t,x\n23:59:00,0\n00:00:00,60\n", "x_d1") == [1, 1]
    assert numbers(command, "t,x\n12:01:00,60\n12:00:00,0\n", "x_d1") == [1, 1]


@pytest.mark.parametrize(
    "times",
    [
        "2024-03-31 00:00 GMT|2024-03-31 02:00 BST|2024-03-31 03:00 BST",
        "2024-10-27 01:00 BST|2024-10-27 01:00 GMT|2024-10-27 02:00 GMT",
        "Sun Nov 3 01:30:00 EDT 2024|Sun Nov 3 01:30:00 EST 2024|Sun Nov 3 02:30:00 EST 2024",
    ],
)
def test_a_log_may_pass_into_summer_time_or_out_of_it(times):
    assert slopes(times.split("|"), range(3), "--time t --per h") == pytest.approx([1] * 3)


@pytest.mark.parametrize(
    ("spelling", "options"),
    [("13-Jan-{}", ""), ("13.01.{}", ""), ("Jan 13 {}", ""), ("{}_13", "--time-format %y_%j")],
)
def test_two_digits_are_a_year_from_1969_to_2068(spelling, options):
    years = [1969, 1970, 2068]
    days = [(datetime(year, 1, 1) - datetime(1969, 1, 1)).days for year in years]
    times = [spelling.format(year % 100) for year in years]
    assert slopes(times, days, f"--time t --per day {options}") == pytest.approx([1] * 3)


def test_a_single_day_needs_no_order_of_day_and_month():
    times = [f"4/1/2012 17:3{minute}" for minute in range(3)]
    assert slopes(times, range(3), "--time t --per min") == pytest.approx([1] * 3)


@pytest.mark.parametrize(
    ("header", "times"),
    [
        ("t", ["01/31 23:59:58", "01/31 23:59:59", "02/01 00:00:00"]),
        ("t", ["28-02 23:59:58", "28-02 23:59:59", "29-02 00:00:00"]),
        ("t", ["Feb 28 23:59:58", "Feb 28 23:59:59", "Mar  1 00:00:00"]),
        ("t", ["08/01  23:59:58", "08/01  23:59:59", "08/01  24:00:00"]),
        ("t", ["Dec 31 23:59:58", "Dec 31 23:59:59", "Jan  1 00:00:00"]),
        ("date,h,m,s", ["2024-01-01,23,59,58", "2024-01-01,23,59,59", "2024-01-02,0,0,0"]),
        ("h,m,s", ["0,59,59", "1,0,0", "1,0,1"]),
        ("d,c,Fractional Seconds", [f"05/26/2023,13:53:0{i},.25" for i in range(3)]),
        ("c,ms", ["13:53:00,0", "13:53:00,1000", "13:53:02,0"]),
    ],
)
def test_times_with_no_year_or_in_parts(header, times):
    options = "".join(f" --time {i + 1}" for i in range(header.count(",") + 1))
    result = run(table_of(f"{header},y", times, [0, 3, 6]), f"--deriv 1 {options}")
    assert (floats(result, "y_d1"), "Warning" in result.stderr) == (pytest.approx([3] * 3), False)


@pytest.mark.parametrize("times", [["0058", "0059", "0100", "0101"], [58, 59, 100, 101]])
def test_hours_and_minutes_with_no_colon_are_pointed_out(times):
    table = table_of("t,y", times, range(4))
    result = run(
        table, "--time t --per min --deriv 1 " + advice(table, "--time t", "--time-format")
    )
    assert floats(result, "y_d1") == pytest.approx([1] * 4)


def test_months_that_pass_a_new_year_are_surely_dates():
    table = table_of("t,y", [201911, 201912, 202001, 202002], [0, 30, 61, 92])
    result = run(table, "--time t --per day --deriv 1")
    assert floats(result, "y_d1") == pytest.approx([1] * 4)
    assert "Warning" not in result.stderr


def test_periods_that_may_be_quarters_are_pointed_out():
    table = table_of("year,period,y", [2020] * 4 + [2021] * 2, [1, 2, 3, 4, 1, 2], range(6))
    assert "if it counts quarters" in said(table, "--time year --time period")
    assert "Warning" not in said(table.replace("period", "quarter"), "--time 1 --time 2")
