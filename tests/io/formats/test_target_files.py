"""Target files as people save them."""

import dataclasses
import json
import struct
import zipfile
from datetime import UTC, datetime

import numpy as np
import openpyxl
import pyogrio
import pytest
import xlsxwriter

import sssp_deap as sssp
from sssp_deap.io.formats import targets
from sssp_deap.io.tables import opening as formats
from sssp_deap.io.text import files

CLEAN = [sssp.Target("Taipei", 25.05, 121.5), sssp.Target("Lima", -12.5, -77.025)]


@pytest.fixture
def read(tmp_path):
    def write_and_read(content, codec="utf-8", **options):
        (tmp_path / "t.csv").write_bytes(
            content if isinstance(content, bytes) else content.encode(codec)
        )
        return sssp.read_targets(tmp_path / "t.csv", **options)

    return write_and_read


@pytest.mark.parametrize("codec", ["utf-8", "utf-8-sig", "utf-16", "utf-16-le", "utf-16-be"])
@pytest.mark.parametrize(
    "text",
    [
        "id,lat,lon\nTaipei,25.05,121.5\nLima,-12.5,-77.025",
        "Longitude\tNotes\tNAME\tLatitude\r\n"
        "121.5\t\tTaipei\t25.05\r\n282.975\ta, b\tLima\t−12.5\r\n",
        "sep=;\nMy places;;\n\nCity;Lat (°);Long.\nTaipei;25,05;121,5\n;;\nLima;-12,5;-77,025;\n"
        "Total;;",
        "名稱,緯度,經度\nTaipei,北緯25度3分,東經121度30分\nLima,南緯12度30分,西經77度1分30秒\n",
        "id, lat_deg, lon_deg\nTaipei, 25°03′N, 121°30′00″E\nLima, 12°30'S, 77°01'30\"W\n",
        "Target ID|纬度 Latitude|经度(Longitude)\n"
        "Taipei|N25.05|E 121 30\nLima|-12:30|77d 1m 30s W\n",
        'id,y,x\nTaipei,"25,05","121,5"\nLima,12.5 S,77.025W\n',
        "id,lat,N/S,Longitude (°W)\nTaipei,25.05,N,238.5\nLima,12.5,S,77.025\n",
        "names,Lats,Longs,Site Name\n,25.05,121.5,Taipei\n,-12.5,-77.025,Lima",
        "id,Lat (+N/-S),Lon (W negative)\nTaipei,25.05,121.5\nLima,-12.5,-77.025",
        "City,LatD,LatM,LatS,NS,LonD,LonM,LonS,EW\n"
        "Taipei,25,3,0,N,121,30,,E\nLima,12,30,0,S,77,1,30,W",
        "id,Lat Deg,Min,Sec,Lon Deg,Min,Sec\nTaipei,25,3,0,121,30,0\nLima,-12,30,0,-77,1,30",
        "名稱,緯度(度),緯度(分),經度(度),經度(分)\nTaipei,25,3,121,30\nLima,-12,30,-77,1.5",
        "name,geometry\nTaipei,POINT (121.5E 25.05N)\nLima,POINT Z (-77.025 -12.5 NaN)",
        "name,geometry\nTaipei,SRID=4326;POINT(121.5 25.05)\nLima,Point Z (-77.025 -12.5 0)",
        '# lat, lon\n# "a note\nid,lat,lon\nTaipei,25.05,121.5\n#Oslo,60,"11\nLima,-12.5,-77.025',
        "# name,targetlat,decimalLongitude\nTaipei,25.05,121.5\nLima,-12.5,-77.025",
    ],
)
@pytest.mark.filterwarnings("error")
def test_forms_of_one_file(read, text, codec):
    found = read(text, codec)
    assert [one.id for one in found] == [one.id for one in CLEAN]
    assert [(one.lat, one.lon % 360) for one in found] == [
        (one.lat, one.lon % 360) for one in CLEAN
    ]


@pytest.mark.parametrize(
    "codec, header, names",
    [
        ("big5", "名稱,緯度,經度", ["台北", "高雄"]),
        ("gbk", "名称,纬度,经度", ["北京", "上海"]),
        ("gbk", "名稱,緯度,經度", ["花蓮"]),
        ("big5", "id,lat,lon", ["台北", "高雄", "花蓮"]),
        ("gbk", "id,lat,lon", ["北京", "深圳", "武汉", "天津"]),
        ("cp1252", "id,lat,lon", ["São Paulo", "Zürich"]),
        ("cp1252", "id,lat (°N),lon", ["Ålesund"]),
        ("cp1252", "id,lat,lon", ["Besançon"]),
    ],
)
def test_legacy_encodings(read, codec, header, names):
    text = header + "".join(f"\n{name},1°N,2°E" for name in names)
    assert [target.id for target in read(text, codec)] == names


def test_a_damaged_byte_is_not_read_as_another_encoding(read):
    with pytest.raises(sssp.InputError, match="line 3: the file is UTF-8"):
        read("id,lat,lon\nSão Tomé,1,2\n".encode() + b"Z\xfcrich,1,2")


def test_ambiguity_names_the_option(read):
    for content, flag, options, field, value in [
        ("id,lat,lon\n北京,1,2".encode("gbk"), "--encoding", {"encoding": "gbk"}, "id", "北京"),
        ("id,lat,Latitude,lon\na,1,2,3", "--column", {"columns": {"lat": "Latitude"}}, "lat", 2),
        ("id,Breite,lon\na,1,3", "--column", {"columns": {"lat": "breite"}}, "lat", 1),
        ('id,lat,lon,weight\na,1.5,2,"1,250"', "--decimal", {"decimal": "."}, "weight", 1250),
        (
            "id,lat,lon,due\na,1,2,04/05/2026",
            "--date-order",
            {"date_order": "dmy"},
            "due",
            datetime(2026, 5, 4, tzinfo=UTC),
        ),
    ]:
        with pytest.raises(sssp.InputError, match=flag):
            read(content)
        assert getattr(read(content, **options)[0], field) == value


def test_optional_columns(read):
    one, two = read(
        "id;lat;lon;Duration (min);Weight;Release;due_s\n"
        "a;1,5;2;0,5;2,5;14.04.2026 08:00;9000\nb;1;2;;;2026-04-14T08:00+08:00;\n",
        duration_s=7,
    )
    assert (one.duration_s, one.weight, one.release, one.due) == (
        30,
        2.5,
        datetime(2026, 4, 14, 8, tzinfo=UTC),
        9000,
    )
    assert (two.duration_s, two.weight, two.release, two.due) == (
        7,
        1,
        datetime(2026, 4, 14, tzinfo=UTC),
        None,
    )


@pytest.mark.parametrize(
    "row, cause",
    [
        ("b,91,0", "row 4: latitude must be from -90 to 90"),
        ("a,1,0", "row 4: duplicate id 'a', first in row 3"),
        ("b,,0", "row 4: the latitude is empty"),
        ("b,1", "row 4: the longitude is empty"),
        ("b,nan,0", "row 4: the latitude 'nan' is not"),
        ("b,121E,25N", "columns swapped"),
        ("b,-1 S,0", "both a minus sign and S"),
        ("b,1°75',0", "60 or more"),
        ("b,1,5,2,5", "row 4 has 5 cells"),
        ('"b,1,2\nc,3,4', "row 4: a quotation mark is never closed"),
    ],
)
def test_bad_rows(read, row, cause):
    with pytest.raises(sssp.InputError, match=f"t.csv: .*{cause}"):
        read(f"Title\nid,lat,lon\na,1,2\n{row}\n")


def test_xlsx(tmp_path, monkeypatch):
    book, path = openpyxl.Workbook(), tmp_path / "t.xlsx"
    book.active.append(["Read me"])
    sheet = book.create_sheet("Places")
    for row in (
        ["Title"],
        [],
        [None, "Name", "Lat", "Lon"],
        [None, "Taipei", 25.05, 121.5],
        [None, "Lima", "12°30'S", -77.025],
    ):
        sheet.append(row)
    book.save(path)
    assert sssp.read_targets(path) == CLEAN
    book.copy_worksheet(sheet)
    book.save(path)
    with pytest.raises(sssp.InputError, match="--sheet"):
        sssp.read_targets(path)
    assert sssp.read_targets(path, sheet="Places") == CLEAN
    with zipfile.ZipFile(path, "w") as archive:
        archive.writestr("other", "x" * 2000)
    with pytest.raises(sssp.InputError, match="not a readable xlsx"):
        sssp.read_targets(path)
    monkeypatch.setattr(formats, "MAX_UNPACKED_BYTES", 1000)
    with pytest.raises(sssp.InputError, match="unpacks to more"):
        sssp.read_targets(path)


def test_geojson(read):
    features = [
        {
            "type": "Feature",
            "id": n,
            "properties": {"Name": t.id},
            "geometry": {"type": "Point", "coordinates": [t.lon, t.lat]},
        }
        for n, t in enumerate(CLEAN)
    ]
    document = {"type": "FeatureCollection", "features": features}
    assert read(json.dumps(document)) == CLEAN
    with pytest.raises(sssp.InputError, match="not WGS84"):
        read(json.dumps(document | {"crs": {"properties": {"name": "EPSG:3826"}}}))
    features[1]["geometry"]["type"] = "Polygon"
    with pytest.raises(sssp.InputError, match="feature 2: the coordinates are not those of a Poly"):
        read(json.dumps(document))


def test_limits(read, monkeypatch):
    with pytest.raises(sssp.InputError, match="nesting"):
        read('{"a":' * 100_000)
    monkeypatch.setattr(targets, "_TARGETS", dataclasses.replace(targets._TARGETS, limit=2))
    with pytest.raises(sssp.InputError, match="more targets than the limit"):
        read("lat,lon\n1,2\n1,2\n1,2")
    monkeypatch.setattr(files, "MAX_FILE_BYTES", 10)
    with pytest.raises(sssp.InputError, match="larger than the limit"):
        read("lat,lon\n1,2\n")


@pytest.mark.parametrize(
    "header, cells",
    [
        ("end_time", "2026-04-15T12:00Z"),
        ("Window End (UTC)", "15-Apr-2026 12:00"),
        ("validUntil", '"April 15, 2026 12:00 PM"'),
        ("due", "15 Apr 2026 20:00 UTC+8"),
        ("due", "15/04/2026 7:00 -05:00"),
        ("due", "2026年4月15日 12:00"),
        ("Deadline GMT-5", "2026-04-15 07:00"),
        ("due [UTC+05:30]", "2026-04-15 17:30"),
        ("due (Asia/Taipei)", "2026-04-15 20:00"),
        ("due (UTC+8)", "2026-04-15T12:00Z"),
        ("End Date,End Time", "2026-04-15,12:00"),
    ],
)
def test_ways_to_write_noon(read, header, cells):
    assert read(f"lat,lon,{header}\n1,2,{cells}")[0].due == datetime(2026, 4, 15, 12, tzinfo=UTC)


@pytest.mark.parametrize(
    "header, cell, cause",
    [
        ("due", "15 Apr 12:00", "must be a time"),
        ("due", "Apr 2026", "must be a time"),
        ("due", "12:00", "must be a time"),
        ("due", "15 Apr 2026 12:00 CST", "must be a time"),
        ("due", "2026-15-04", "must be a time"),
        ("due (local)", "2026-04-15 12:00", "put the offset in the cells"),
        ("altitude (fathoms)", "3", "unit"),
    ],
)
def test_what_would_be_a_guess_is_refused(read, header, cell, cause):
    with pytest.raises(sssp.InputError, match=cause):
        read(f"lat,lon,{header}\n1,2,{cell}")


@pytest.mark.parametrize(
    "text, count, warning",
    [
        ("lat,lon,acquire by\n1,2,2026-04-15", 1, "'acquire by' looks like a time"),
        ("lat,lon,Mission Score\n1,2,3", 1, "looks like a weight"),
        ("lat,lon,min dwell\n1,2,3", 1, "looks like a duration"),
        ("lat,lon,centre_lat\n1,2,3", 1, "looks like a coordinate"),
        ("lat,lon,sensor\n1,2,lidar", 1, "neither optical nor radar"),
        ("id,lat,lon\na,1,2\nTotal,1,2", 2, "may be a total"),
        ("a,1,2\nid,lat,lon\nb,1,2", 2, "above the header"),
        ("id,lat,lon\n#1,1,2\n#2,1,2", 2, "a part of the id"),
        ('id,lat,lon\n#1,1,2\n"#2",1,2', 1, "row 2 is read as commented out"),
        ("lat,lon (W)\n1,2\n1,-2", 2, "a minus sign is read as E"),
    ],
)
def test_ambiguities_get_a_warning(read, text, count, warning):
    with pytest.warns(UserWarning, match=warning):
        assert len(read(text)) == count


def test_formulas_and_merged_cells(tmp_path):
    def write(value):
        with xlsxwriter.Workbook(tmp_path / "t.xlsx") as book:
            sheet = book.add_worksheet()
            sheet.write_row("B2", ["id", "lat", "lon", "weight", "duration", "note"])
            sheet.write_row("B3", [7, 1, 2])
            sheet.write_row("B4", [8, 3, 4])
            sheet.merge_range("E3:E4", 5, book.add_format())
            sheet.write_formula("F4", "=3*10", value=value)
            sheet.write_formula("G4", "=1+1")
        return tmp_path / "t.xlsx"

    found = [(one.id, one.weight, one.duration_s) for one in sssp.read_targets(write(30))]
    assert found == [("7", 5, 10), ("8", 5, 30)]
    for value, cause in (0, "has a formula that was never"), ("#DIV/0!", "holds the error"):
        with pytest.raises(sssp.InputError, match=f"row 4: cell F4 {cause}"):
            sssp.read_targets(write(value))


def test_a_null_altitude_leaves_the_height(read):
    point = {"type": "Point", "coordinates": [1, 2, 300]}
    features = [{"geometry": point, "properties": {"altitude": height}} for height in (None, 40)]
    found = read(json.dumps({"type": "FeatureCollection", "features": features}))
    assert [one.altitude_m for one in found] == [300, 40]


def test_kml_data_and_shapes(read):
    data = '<ExtendedData><Data name="priority"><value>4</value></Data></ExtendedData>'
    point = (
        "<Point><altitudeMode>absolute</altitudeMode><coordinates> 2,1,30 </coordinates></Point>"
    )
    kml = "<kml><Folder><name>x</name><Placemark><name>a</name>{}</Placemark></Folder></kml>"
    assert read(kml.format(data + point)) == [sssp.Target("a", 1, 2, weight=4, altitude_m=30)]
    with pytest.raises(sssp.InputError, match="placemark 1: a Polygon needs one outerBoundaryIs"):
        read(kml.format("<Polygon/>"))


@pytest.mark.parametrize("name", ["t.shp", "t.gpkg"])
def test_gis_files(tmp_path, name):
    def write(crs):
        points = [struct.pack("<BIdd", 1, 1, one.lon, one.lat) for one in CLEAN]
        names = np.array([one.id for one in CLEAN], object)
        options = {"geometry_type": "Point", "crs": crs}
        pyogrio.raw.write(tmp_path / name, np.array(points, object), [names], ["name"], **options)
        return tmp_path / name

    assert sssp.read_targets(write("EPSG:4326")) == CLEAN
    with pytest.raises(sssp.InputError, match="not WGS84"):
        sssp.read_targets(write("EPSG:3826"))


@pytest.mark.parametrize(
    "data, name",
    [(b"PAR1\0", "Parquet"), (b"%PDF-1", "PDF"), (b"<gpx>", "GPX"), (b"<HTML><table>", "HTML")],
)
def test_other_formats_are_named(read, data, name):
    with pytest.raises(sssp.InputError, match=f"{name}.*save it as CSV"):
        read(data)
