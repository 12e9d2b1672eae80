import datetime
import io
import re

import numpy as np
import openpyxl
import pandas as pd
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from garchlab.errors import InputError
from garchlab.series.options import ReadOptions
from garchlab.series.reader import read_series

RNG = np.random.default_rng(1)
DAYS = [datetime.date(2019, 12, 2) + datetime.timedelta(days) for days in range(0, 120, 2)]
PRICES = np.round(1000 * np.exp(np.cumsum(RNG.normal(0, 0.02, 60))), 2)
VOLUMES = RNG.integers(10**7, 10**8, 60)
RETURNS = np.round(RNG.standard_normal(60), 4)
SINGLE = "ret\n" + "".join(f"{value}\n" for value in RETURNS)

DATE_STYLES = [
    "%Y-%m-%d",
    "%d.%m.%Y",
    "%m/%d/%Y",
    "%d/%m/%y",
    "%Y/%m/%d",
    "%Y%m%d",
    "%d-%b-%y",
    "%b %d, %Y",
    "%d %B %Y",
]
DATE_STYLES += ["%Y-%m-%dT16:00:00Z", "%Y-%m-%d 00:00:00-05:00", "%m/%d/%Y 04:00 PM", "%a, %d %b %Y"]
NUMBER_STYLES = [(".", ""), (",", ""), (".", ","), (",", "."), (",", "\xa0"), (".", "'")]


def table(date="%Y-%m-%d", number=(".", ""), delimiter=",", header=("Date", "Close", "Volume"), step=1):
    marks = str.maketrans({".": number[0], ",": number[1]})
    rows = [
        (day.strftime(date), f"{price:,.2f}".translate(marks), f"{volume:,}".translate(marks))
        for day, price, volume in zip(DAYS, PRICES, VOLUMES, strict=True)
    ]
    rows = [header] * bool(header) + rows[::step]
    return "".join(delimiter.join(f'"{c}"' if delimiter in c else c for c in row) + "\n" for row in rows)


def backwards(header, style, step):
    stamps = pd.date_range("1999-10-01" if step != "D" else "1999-01-01", periods=60, freq=step).strftime(style)
    return f"{header},r\n" + "".join(
        f"{stamp},{value}\n" for stamp, value in zip(stamps[::-1], RETURNS[::-1], strict=True)
    )


@pytest.fixture
def read(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)

    def call(content, **options):
        (tmp_path / "a.csv").write_bytes(content if isinstance(content, bytes) else content.encode())
        return read_series("a.csv", ReadOptions(**options))

    return call


@settings(max_examples=400)
@given(
    date=st.sampled_from(DATE_STYLES),
    number=st.sampled_from(NUMBER_STYLES),
    delimiter=st.sampled_from(",;\t|"),
    header=st.sampled_from(
        [("Date", "Close", "Volume"), (" DATE", " close ", "VOLUME"), ("Datum", "Clôture €", "V"), ()]
    ),
    step=st.sampled_from([1, -1]),
    title=st.sampled_from(["", "Index prices, daily\n\n", "Report 2024\nRows{0}60\n{0}{0}\n", "sep={0}\n", "# 1.5\n"]),
    holiday=st.sampled_from([None, "null", "NA", "#N/A", "", "."]),
    footer=st.sampled_from(["", "\n\n", "{0}{0}\n", "\nSource: an exchange\n", "Total{0}5{0}6\n"]),
    encoding=st.sampled_from(["utf-8", "utf-8-sig", "utf-16", "utf-16-le", "cp1252"]),
    ending=st.sampled_from(["\n", "\r\n", "\r", "\n\n"]),
)
def test_any_way_of_saving_prices_gives_the_same_series(
    read, date, number, delimiter, header, step, title, holiday, footer, encoding, ending
):
    lines = table(date, number, delimiter, header, step).splitlines(keepends=True)
    if holiday is not None:
        day = (DAYS[30] + datetime.timedelta(1)).strftime(date)
        lines.insert(bool(header) + (31 if step == 1 else 29), delimiter.join([f'"{day}"', holiday, holiday]) + "\n")
    text = title.format(delimiter) + "".join(lines) + footer.format(delimiter)
    series = read(text.replace("\n", ending).encode(encoding), prices=True, volume="3", since="2019-12-03")
    np.testing.assert_array_equal(series.x, np.diff(np.log(PRICES[1:])))
    np.testing.assert_allclose(series.volume, VOLUMES[2:] / VOLUMES[2:].mean())
    assert series.dates[0].astype("datetime64[D]") == DAYS[2]
    assert any("1 row has a missing value" in note for note in series.notes) == (holiday is not None)


@pytest.mark.parametrize(
    "text",
    [
        SINGLE,
        SINGLE.removeprefix("ret\n"),
        SINGLE.replace(".", ","),
        SINGLE.removeprefix("ret\n").replace(".", ","),
        SINGLE.replace("-", "−").replace("\n", " \n"),
        SINGLE.replace("\n", ";\n").replace(".", ","),
        "Daily returns\n" + SINGLE + "\nSource\n",
        "# " + SINGLE,
        SINGLE.replace("ret", "ret\n%"),
        re.sub(r"-(\S+)", r"(\1)", SINGLE),
        "".join(f"{value:.6E}\n" for value in RETURNS),
        "".join(f"  {day}  {value:9.4f}\n" for day, value in zip(DAYS, RETURNS, strict=True)),
        "".join(f"{day} 09:30 {value}\n" for day, value in zip(DAYS, RETURNS, strict=True)),
        '"x"\n' + "".join(f'"{row}" {value}\n' for row, value in enumerate(RETURNS, 1)),
        "day;time;r\n" + "".join(f"01.02.2020;10:{59 - row:02};{value}\n" for row, value in enumerate(RETURNS[::-1])),
        "date,r\n" + "".join(f"{44000 - row},{value}\n" for row, value in enumerate(RETURNS[::-1])),
        "timestamp,r\n" + "".join(f"{1_600_000_000 + 60 * row},{value}\n" for row, value in enumerate(RETURNS)),
        "month,r\n"
        + "".join(f"01/{row % 12 + 1:02}/{2000 + row // 12},{value}\n" for row, value in enumerate(RETURNS)),
        "Price,r\nTicker,ABC\nDate,\n" + "".join(f"{day},{value}\n" for day, value in zip(DAYS, RETURNS, strict=True)),
        *(backwards("Date", style, "MS") for style in ("%b-%y", "%m/%Y", "%Ym%m", "%Y%m", "%B %Y")),
        *(backwards("Date", style, "5D") for style in ("%d%m%Y", "%m%d%Y", "%y%m%d")),
        backwards("Time", "%H:%M", "min"),
        backwards("Ticker,Date", "A,4%j0", "D"),
        backwards("year,month", "%Y,%m", "MS"),
        "period,r\n" + "".join(f"{2020 - row // 4}Q{4 - row % 4},{value}\n" for row, value in enumerate(RETURNS[::-1])),
        pd.Series(RETURNS, pd.date_range("2021-10-30", periods=60, freq="h", tz="Europe/Berlin"), name="r").to_csv(),
        pd.Series(RETURNS).to_csv(),
        pd.DataFrame({"name": "A, Inc.", "ret": RETURNS, "other": 1.5}, DAYS).sample(frac=1, random_state=1).to_csv(),
    ],
    ids=lambda text: repr(text[:24]),
)
def test_other_layouts_give_the_same_returns(read, text):
    np.testing.assert_array_equal(read(text).x, RETURNS)


def workbook(*sheets):
    book, out = openpyxl.Workbook(), io.BytesIO()
    book.active.append(["About this file"])
    for name in sheets:
        sheet = book.create_sheet(name)
        for row in [
            ["Prices"],
            [],
            [None, "Date", "Close"],
            *([None, *pair] for pair in zip(DAYS[::-1], PRICES[::-1], strict=True)),
        ]:
            sheet.append(row)
    book.save(out)
    return out.getvalue()


def test_workbooks_arrays_and_frames_give_the_same_returns(read):
    frame = pd.DataFrame({"Open": 1.0, "Close": PRICES}, pd.DatetimeIndex(DAYS))
    found = [read(workbook("A"), prices=True), read(workbook("A", "B"), prices=True, sheet="b")]
    found += [read_series(data, ReadOptions(prices=True)) for data in (frame[::-1], frame["Close"], [np.nan, *PRICES])]
    for series in found:
        np.testing.assert_array_equal(series.x, np.diff(np.log(PRICES)))


def test_a_pandas_name_is_never_a_value():
    for data in (pd.Series(RETURNS), pd.Series(RETURNS, name=10107), pd.DataFrame({0: 1.5, 1: RETURNS})[1]):
        series = read_series(data, ReadOptions(volume=pd.Series(VOLUMES)))
        np.testing.assert_array_equal([series.x, series.volume], [RETURNS, VOLUMES / VOLUMES.mean()])


def test_months_without_separators_can_be_windowed(read):
    np.testing.assert_array_equal(read(backwards("Date", "%Y%m", "MS"), since="2000").x, RETURNS[3:])


@pytest.mark.parametrize(
    ("text", "note"),
    [
        (pd.Series(RETURNS).to_csv(index=False), "Line 1, '0', is taken as a value"),
        (SINGLE.replace(f"\n{RETURNS[5]}\n", "\n\n"), "1 empty line is passed over"),
        (backwards("Woche", "KW%W", "7D"), "Column Woche is not read as dates"),
    ],
    ids=range(3),
)
def test_a_doubtful_reading_is_announced(read, text, note):
    assert note in " ".join(read(text).notes)


FIRST_OF_MONTH = "".join(f"01/{month:02}/2020,{RETURNS[month]}\n" for month in range(1, 13))
THOUSANDS = "date;p\n" + "".join(f"{day};1.{100 + row}\n" for row, day in enumerate(DAYS))
PAIRS = "".join(f"{row % 7},{row + 11}\n" for row in range(30))


@pytest.mark.parametrize(
    ("content", "options", "message", "settled"),
    [
        (
            FIRST_OF_MONTH,
            {"since": "2020-03"},
            "1: column 1: the day and month .* --date-order dmy",
            {"date_order": "dmy"},
        ),
        (THOUSANDS, {}, "2: column p: in '1.100' the mark could be decimal or for thousands", {"decimal": ","}),
        (PAIRS, {}, " '0,11' could be one number or several", {"delimiter": "none"}),
        (
            table(header=("d", "a", "b")),
            {},
            " has several columns of numbers: a, b. Choose with --column",
            {"columns": ["A"]},
        ),
        (table() + "2019-12-04,5,6\n", {}, "62: has the same date as line 3", {"date_column": "none"}),
        ("Title\n" + SINGLE, {}, "2: column Title: 'ret' is not a finite number.* --skip", {"skip": 1}),
        (workbook("A", "B"), {}, " has data in several sheets: A, B", {"sheet": "2"}),
    ],
    ids=range(7),
)
def test_an_ambiguous_file_names_the_option_that_settles_it(read, content, options, message, settled):
    with pytest.raises(InputError, match=f"^a.csv:{message}"):
        read(content, **options)
    assert read(content, **options, **settled).x.size >= 10


@pytest.mark.parametrize("word", ["oops", "inf", "#DIV/0!", "about 1.5", "1.2.3"])
@pytest.mark.parametrize("line", [2, 30, 61])
@pytest.mark.parametrize("text", [SINGLE, table()], ids=["single", "dated"])
def test_a_stray_word_is_reported_on_any_line(read, text, line, word):
    lines = text.splitlines()
    lines[line - 1] = re.sub(r"-?\d+\.\d+", word, lines[line - 1])
    with pytest.raises(InputError, match=f"^a.csv:{line}: column .*{re.escape(word)}"):
        read("\n".join(lines))


@pytest.mark.parametrize(
    ("content", "options", "message"),
    [
        ("", {}, " holds no data"),
        ("ret\n", {}, "1: is the only row"),
        ("ret\n" + "1.5\n" * 20, {}, "2: the series is constant from here to line 21"),
        (table().replace(f"{PRICES[9]:.2f}", "0"), {"prices": True}, "11: the price is not positive"),
        (table().replace("2019-12-20", "2019-13-20"), {}, "11: column Date: '2019-13-20' is not a date"),
        (table().replace("2019-12-02", "2019-13-02"), {}, "2: column Date: '2019-13-02' is not a date"),
        (table().replace(f"{PRICES[9]:.2f}", "1,000.5"), {}, "11: has 4 cells, where most rows have 3"),
        (table().replace(f"{PRICES[9]:.2f}", '"5'), {}, "11: a quotation mark is never closed"),
        (
            table(delimiter=";").replace(f"{PRICES[9]:.2f}", "999,5"),
            {},
            "11: column Close: '999,5' is written with another",
        ),
        (table(), {"columns": ["Clsoe"]}, " --column: there is no column 'Clsoe'. Did you mean 'Close'"),
        (table(), {"since": "2021"}, " no row lies between --from and --to. The dates run from 2019-12-02"),
        (SINGLE, {"since": "2021"}, " --from and --to need a column of dates"),
        (",".join(map(str, RETURNS)), {}, " the values seem to run along a row"),
        (workbook("A")[:500], {}, " is not a readable workbook"),
        (b"\x1f\x8b\x08\x00" + bytes(range(200)), {}, " is neither text nor a workbook"),
    ],
    ids=range(15),
)
def test_a_bad_file_gets_its_cause_and_line(read, content, options, message):
    with pytest.raises(InputError, match=f"^a.csv:{message}"):
        read(content, **options)


PIECES = st.sampled_from(
    [*',;\t|"\n\r .-#%():\0', "NA", "1e999", "2020-01-01", "99:99", "31/12/99", "sep=", "# ", "0", "Jan 99"]
)
OPTIONS = st.fixed_dictionaries(
    {}, optional={"prices": st.just(True), "since": st.just("2020"), "volume": st.just("2")}
)


@settings(max_examples=2000)
@given(
    st.sampled_from(["", SINGLE[:60], table()[:200], table("%d.%m.%y %H:%M", (",", "."), ";", ())[:200]]),
    st.lists(st.tuples(st.integers(0, 200), st.integers(0, 30), PIECES | st.text(max_size=3)), max_size=8),
    OPTIONS,
)
def test_damaged_text_is_read_or_cleanly_refused(read, text, edits, options):
    for position, length, piece in edits:
        text = text[:position] + piece + text[position + length :]
    try:
        assert np.isfinite(read(text, **options).x).all()
    except InputError as error:
        assert str(error).startswith("a.csv:")
