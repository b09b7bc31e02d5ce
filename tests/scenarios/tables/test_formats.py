"""Encodings, archives, Parquet, and workbooks that would exhaust or crash their reader."""

import gzip
import io
import re
import sys
import zipfile

import openpyxl
import pandas as pd
import pytest

from platoonhub.scenarios import ScenarioError, limits
from platoonhub.scenarios.tables.formats import opening
from platoonhub.scenarios.tables.numbers import read_numbers
from platoonhub.scenarios.tables.table import open_table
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


def test_a_late_cell_that_is_longer_than_the_first_ones_is_whole(read):
    name = "Ö" * 40
    assert read("arrival,to\n" + "06:00,A\n" * 300 + f"07:00,{name}").destination[-1] == name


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
def test_what_is_damaged_or_too_large_is_refused(read, monkeypatch, capfd, content, message):
    monkeypatch.setattr(limits, "MAX_FILE_BYTES", 2**20)
    with pytest.raises(ScenarioError, match=f"gate.csv.*{message}"):
        read(content)
    assert not capfd.readouterr().err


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
        table = open_table(str(tmp_path / "hubs.csv"), {"hub": ["name"], "lat": ["lat", "Breite"]})
        return read_numbers(table, table.require("lat"), least=-90, most=90).tolist()

    assert latitudes("−4,5") == [-33, -4.5]
    assert latitudes("50,125") == latitudes("50.125") == [-33, 50.125]
    with pytest.raises(ScenarioError, match=r"hubs\.csv, row 4, column 'Breite'") as refusal:
        latitudes(cell)
    assert "arrivals" not in str(refusal.value)
