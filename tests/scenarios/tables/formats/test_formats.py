"""Encodings, archives, Parquet, and workbooks that would exhaust or crash their reader."""

import gzip
import io
import os
import re
import sys
import zipfile
from concurrent.futures import ThreadPoolExecutor

import openpyxl
import pandas as pd
import pytest

from platoonhub.scenarios import ScenarioError, limits
from platoonhub.scenarios.settings.arrivals import Arrivals
from platoonhub.scenarios.settings.network import Network
from platoonhub.scenarios.tables.formats import opening
from platoonhub.scenarios.tables.numbers import read_numbers
from platoonhub.scenarios.tables.opening import open_table
from support.running import file_settings, traffic_of

LOG = b"truck,arrival\n007,2024-03-14 06:00\nB,2024-03-14 06:10\n"


@pytest.fixture
def read(tmp_path):
    return lambda content, **arrivals: traffic_of(file_settings(tmp_path, content, **arrivals))


def zipped(members):
    data = io.BytesIO()
    with zipfile.ZipFile(data, "w", zipfile.ZIP_DEFLATED) as archive:
        for name, content in members.items():
            archive.writestr(name, content)
    return data.getvalue()


def xlsx(cells, formats=None):
    book, data = openpyxl.Workbook(), io.BytesIO()
    for place, value in cells.items():
        book.active[place] = value
    for place, number_format in (formats or {}).items():
        book.active[place].number_format = number_format
    book.save(data)
    return data.getvalue()


def ods(rows):
    spaces = " ".join(f'xmlns:{n}="urn:oasis:names:tc:opendocument:xmlns:{n}:1.0"' for n in ("office", "table", "text"))
    rows = re.sub(
        r"\[(.*?)\]", r'<table:table-cell office:value-type="string"><text:p>\1</text:p></table:table-cell>', rows
    )
    rows = re.sub(r"\*(\d+)", r'<table:table-cell table:number-columns-repeated="\1"/>', rows)
    rows = re.sub(r"(\d+)\((.*?)\)", r'<table:table-row table:number-rows-repeated="\1">\2</table:table-row>', rows)
    content = (
        f'<office:document-content {spaces}><office:body><office:spreadsheet><table:table table:name="Log">{rows}'
        "</table:table></office:spreadsheet></office:body></office:document-content>"
    )
    kind = "application/vnd.oasis.opendocument.spreadsheet"
    return zipped({"mimetype": kind, "META-INF/manifest.xml": "<manifest/>", "content.xml": content})


@pytest.mark.parametrize(
    ("encoding", "names"),
    [
        ("cp932", "東京 大阪 名古屋"),
        ("cp932", "福岡"),
        ("cp932", "さいたま ﾖｺﾊﾏ Aゲート"),
        ("cp949", "서울 부산 대구"),
        ("cp949", "인천"),
        ("gbk", "北京 上海 广州"),
        ("gbk", "郑州 深圳 石家庄 沈阳"),
        ("gbk", "通州 通州 通州 苏州"),
        ("cp950", "台北 高雄 台中"),
        ("cp1251", "Москва Казань Тверь"),
        ("cp1251", "МОСКВА ОМСК Тула"),
        ("cp1252", "Århus Ängelholm Écija"),
        ("cp1252", "KÖLN MÜNCHEN DÜSSELDORF"),
        ("cp1252", "L’Aquila Côte-d’Or"),
    ],
)
def test_a_windows_code_page_is_recognised(read, encoding, names):
    content = "\n".join(["arrival,to", *(f"08:0{n},{name}" for n, name in enumerate(names.split()))])
    assert read(content.encode(encoding)).destination.tolist() == names.split()


@pytest.mark.parametrize("names", ["東京 大阪 名古屋", "서울 부산 대구", "Москва Казань Тверь", "Köln Malmö Genève"])
def test_damaged_utf8_is_not_taken_for_a_code_page(read, names):
    content = "\n".join(["arrival,to", *(f"08:00,{name}" for name in names.split())]).encode()
    with pytest.raises(ScenarioError, match="stray byte in line 5"):
        read(content + b"\n09:00,K\xf6ln")


@pytest.mark.parametrize(
    "content",
    [
        gzip.compress(LOG),
        zipped({"data/log.csv": LOG, "README.txt": "About", "__MACOSX/data/._log.csv": "\0"}),
        zipped({"log.xlsx": xlsx({"A1": "truck", "B1": "time", "A2": "007", "B2": "06:00", "A3": "B", "B3": "06:10"})}),
        ods("1([truck][time]*16000) 1([007][06:00]) 1([B][06:10]) 1048000(*16384)"),
    ],
    ids=["gz", "zip", "zipped workbook", "ods"],
)
def test_a_packed_table_is_read(read, content):
    traffic = read(content)
    assert (traffic.truck.tolist(), traffic.arrival_min.tolist()) == (["007", "B"], [360, 370])


def test_a_cell_too_many_is_refused_where_the_parser_would_start_a_chunk(read):
    row = 2**18 + 1
    content = "time,type,km\n" + "6:00,FPT,9\n" * (row - 2) + "6:00,FPT,1,250\n6:00,FPT,9\n"
    with pytest.raises(ScenarioError, match=f"row {row}, column 'column 4': '250' stands beyond"):
        read(content)


def test_text_with_spaces_is_split_unless_a_line_is_one_time(read):
    assert read("truck  arrival km\n A  06:00  120\n B  06:10   80").distance_km.tolist() == [120, 80]
    assert read("arrival\n14 March 2024 06:00\n14 March 2024 06:10").arrival_min.tolist() == [360, 370]


ODS_ERROR = (
    '<table:table-cell xmlns:calcext="urn:calcext" office:value-type="string" office:string-value="" '
    'calcext:value-type="error"><text:p>#DIV/0!</text:p></table:table-cell>'
)


def with_error(error, formula=b""):
    """A workbook whose second sheet, stored as the first, has an error in its third row."""
    book, data = openpyxl.Workbook(), io.BytesIO()
    for row in (["time", "km"], ["06:00", 120], ["06:10", error]):
        book.active.append(row)
    book.create_sheet("Notes")["B2"] = "#REF!"
    book.save(data)
    with zipfile.ZipFile(data) as archive:
        members = {name: archive.read(name) for name in archive.namelist()}
    members["xl/workbook.xml"] = re.sub(rb"(<sheet [^>]*>)(<sheet [^>]*>)", rb"\2\1", members["xl/workbook.xml"])
    return zipped({name: xml.replace(b't="e">', b't="e">' + formula) for name, xml in members.items()})


@pytest.mark.parametrize(
    "content",
    [
        "time,km\n06:00,120\n06:10,#DIV/0!",
        with_error("#DIV/0!"),
        with_error("#DIV/0!", b"<f>A1/0</f>"),
        ods(f"1([time][km]) 1([06:00][120]) 1([06:10]{ODS_ERROR})"),
    ],
    ids=["csv", "xlsx", "xlsx formula", "ods"],
)
def test_a_spreadsheets_error_is_refused_in_every_format(read, content):
    with pytest.raises(ScenarioError, match="row 3, column 'km': '#DIV/0!'"):
        read(content)


def test_a_workbooks_missing_value_is_missing(read):
    assert read(with_error("#N/A")).distance_km.tolist() == [120, 300]


def test_threads_that_read_workbooks_leave_stderr_where_it_was(tmp_path, capfd):
    settings = file_settings(tmp_path, with_error(80))
    with ThreadPoolExecutor(4) as pool:
        assert set(map(len, pool.map(traffic_of, [settings] * 24))) == {2}
    os.write(2, b"still there")
    assert capfd.readouterr().err == "still there"


def test_parquet_keeps_zones_categories_and_gaps(read):
    times = pd.to_datetime(["2024-10-27 00:50Z", "2024-10-27 01:10Z"]).tz_convert("Europe/Berlin")
    table = pd.DataFrame({"truck": ["007", "B"], "arrival": times, "km": [80.5, None], "stops": [[1], [2, 3]]})
    traffic = read(table.assign(fuel=pd.Categorical(["diesel", "BEV"]), stay=pd.Timedelta(days=2)).to_parquet())
    assert (traffic.truck.tolist(), traffic.arrival_min.tolist()) == (["007", "B"], [170, 190])
    assert (traffic.distance_km.tolist(), traffic.electric.tolist()) == ([80.5, 300], [False, True])


def test_parquet_without_its_extra_names_it(read, monkeypatch):
    content = pd.DataFrame({"arrival": ["06:00"]}).to_parquet()
    monkeypatch.setitem(sys.modules, "pyarrow", None)
    with pytest.raises(ScenarioError, match=r"platoonhub\[parquet\]"):
        read(content)


@pytest.mark.parametrize(
    ("content", "message"),
    [
        (gzip.compress(LOG)[:-9], "cannot be opened"),
        (zipped({"a.csv": LOG, "b.csv": LOG}), "one table, and holds .'a.csv', 'b.csv'"),
        (b"PAR1\0broken", "cannot be opened as Parquet"),
        (gzip.compress(LOG * 2**16), "unpacks to more than the limit of 1 MB"),
        (zipped({"a.csv": LOG * 2**16}), "unpacks to more than the limit of 1 MB"),
        (xlsx({"A1": "time", "A2": "06:00", "CQ1048576": "x"}), "row 1,048,576 and column 95.*stray"),
        (ods("1([time]) 1([06:00]) 1048573(*95) 1(*94[x])"), "row 1,048,576 and column 95.*stray"),
        (ods("1([time]) 900000000([06:00])"), "limit of 100,000,000 cells"),
        (xlsx({"A1": "time", "A2": -1e15}, {"A2": "yyyy-mm-dd"}), "out of range"),
        (xlsx({"A1": "time", "A2": 1e12}, {"A2": "[h]:mm:ss"}), "out of range"),
    ],
    ids=lambda given: given if isinstance(given, str) else "",
)
def test_what_is_damaged_or_too_large_is_refused(read, monkeypatch, content, message):
    monkeypatch.setattr(limits, "MAX_FILE_BYTES", 2**20)
    with pytest.raises(ScenarioError, match=f"gate.csv.*{message}"):
        read(content)


def test_too_long_a_log_is_refused_before_it_is_split_unless_a_filter_could_help(read, monkeypatch):
    monkeypatch.setattr(limits, "MAX_TRUCKS", 100)
    lines = "arrival_min\n" + "".join(f"{minute}\n" for minute in range(1000))
    assert len(read(lines, end=50)) == 50
    assert len(read("arrival_min,truck\n5,a\n" + ",\n" * 1000)) == 1
    monkeypatch.delattr(opening, "read_delimited")
    with pytest.raises(ScenarioError, match="1,000 trucks are past the limit"):
        read(lines)


@pytest.mark.parametrize("cell", ["south", "-95", "1.250,5"])
def test_another_table_has_its_own_headers_and_offers_no_key_of_the_arrivals(tmp_path, cell):
    def latitudes(last):
        (tmp_path / "hubs.csv").write_text(f"Hubs\nName;Breite\nA;-33\nB;{last}")
        table = open_table("hubs", Arrivals(file=str(tmp_path / "hubs.csv")), Network())
        return read_numbers(table, table.require("y"), least=-90, most=90).tolist()

    assert latitudes("−4,5") == [-33, -4.5]
    assert latitudes("50,125") == latitudes("50.125") == [-33, 50.125]
    with pytest.raises(ScenarioError, match=r"hubs\.csv, row 4, column 'Breite'") as refusal:
        latitudes(cell)
    assert "arrivals" not in str(refusal.value)
