"""`read_table`, the one way in for every kind of table and every format."""

import io
import re
import zipfile
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from pathlib import Path

from ...errors import InputError, located
from ...limits import MAX_UNPACKED_BYTES
from ..text.documents import parse_json_or_lines
from ..text.encodings import decode
from ..text.files import PathLike, as_path, read_bytes
from .access_reports import is_access_report, read_access_report
from .ambiguities import ambiguity_warnings
from .delimited import delimiter_of, read_delimited
from .ephemerides import refuse_ephemeris
from .gis import read_layer, read_zipped_shapefile
from .json_files import read_json
from .kinds import TableKind
from .kml import read_kml
from .options import TableOptions
from .reading import TableReader
from .table import IsHeader, RawTable
from .workbook import read_workbook

_SQLITE = b"SQLite format 3"
_UNSUPPORTED_BINARY = {
    b"%PDF": "a PDF",
    b"\x1f\x8b": "compressed by gzip",
    b"BZh9": "compressed by bzip2",
    b"\xfd7zXZ": "compressed by xz",
    b"7z\xbc\xaf": "a 7z archive",
    b"Rar!": "a RAR archive",
    b"PAR1": "a Parquet file",
    b"ARROW1": "an Arrow or Feather file",
    b"\x89HDF": "an HDF5 or NetCDF file",
    b"CDF\x01": "a NetCDF file",
    b"MATLAB": "a MATLAB file",
    b"\x93NUMPY": "a NumPy array",
    b"fgb\x03": "a FlatGeobuf file",
    b"{\\rtf": "an RTF document",
    b"\x89PNG": "a picture",
    b"\xff\xd8\xff": "a picture",
    _SQLITE: "an SQLite database",
}
_UNSUPPORTED_MARKUP = {
    "urn:schemas-microsoft-com:office:spreadsheet": "an Excel 2003 XML spreadsheet",
    "<gpx": "a GPX file",
    "opengis.net/gml": "a GML file",
    "<html": "an HTML page",
    "<table": "an HTML table",
    "<": "XML of another kind than KML",
}
_OLD_WORKBOOK = b"\xd0\xcf\x11\xe0"
_ZIP = b"PK\x03\x04"
_SHAPEFILE = b"\x00\x00\x27\x0a"


@contextmanager
def read_table(
    path: PathLike, kind: TableKind, options: TableOptions, table: RawTable | None = None
) -> Iterator[TableReader]:
    """A reader for the table in a file, or for `table` if the caller has found it already.

    Errors raised inside the block name the file. When the block ends, the reader warns of the
    ambiguities that remain.
    """
    with located(path), options.rewording_errors():
        reader = TableReader(path, table or _table_of(path, kind, options), kind, options)
        yield reader
    for warning in ambiguity_warnings(reader):
        reader.warn(warning)


def _table_of(path: PathLike, kind: TableKind, options: TableOptions) -> RawTable:
    """The table under the file's header. With none, the error names the nearest miss."""
    named = options.columns or {}
    nearest: Sequence[str] = ()
    fewest_lacking = len(kind.needs)

    def is_header(titles: Sequence[str]) -> bool:
        nonlocal nearest, fewest_lacking
        lacking = len(kind.lacking(titles, named))
        if 0 < lacking < fewest_lacking:
            nearest = titles
            fewest_lacking = lacking
        return kind.is_header(titles, named)

    table = _open_table(as_path(path), is_header, options)
    if table and not table.titles and not table.rows:  # `[]` is read as a header with no rows
        table.titles = [group[0] for group in kind.needs]
    if table is None or not is_header(table.titles):
        raise kind.no_header(nearest, named)
    return table


def _unsupported(what: str) -> InputError:
    return InputError(f"this is {what}, which is not read; save it as CSV or xlsx")


def _open_table(path: Path, is_header: IsHeader, options: TableOptions) -> RawTable | None:
    """Tell a file's format from its content, and read it. None if no row is a header."""
    data = read_bytes(path)
    if data.startswith(_OLD_WORKBOOK):
        return read_workbook(data, None, options.sheet, is_header)
    if data.startswith(_ZIP):
        return _table_in_zip(path, data, is_header, options)
    is_geopackage = data.startswith(_SQLITE) and data[68:70] == b"GP"
    if is_geopackage or data.startswith(_SHAPEFILE):
        return read_layer(str(path.resolve()), options.sheet, options.encoding)
    for mark, what in _UNSUPPORTED_BINARY.items():
        if data.startswith(mark):
            raise _unsupported(what)
    if path.suffix.lower() in (".dbf", ".shx", ".prj"):
        raise InputError("this is a part of a shapefile; give its .shp file")
    text = decode(data, options.encoding, lambda text: delimiter_of(text, is_header) is not None)
    return _table_in_text(text, is_header, options.sheet)


def _table_in_text(text: str, is_header: IsHeader, sheet: str | None) -> RawTable | None:
    opening = text[:4096].lstrip()
    if re.match(r"\{|\[\s*[\[{\]]", opening):
        return read_json(parse_json_or_lines(text), is_header, sheet)
    if re.match(r'(```|//|/\*).*\n\s*\[?\s*\{\s*"', opening):
        raise InputError("line 1: JSON cannot have a comment or a code fence; take it out")
    if opening.startswith("<") and re.search(r"<(\w+:)?kml\b", opening):
        return read_kml([text])
    if is_access_report(text):
        return read_access_report(text)
    if table := read_delimited(text, is_header):
        return table
    refuse_ephemeris(text)
    for mark, what in _UNSUPPORTED_MARKUP.items():
        if opening.startswith("<") and mark in opening.lower():
            raise _unsupported(what)
    return None


def _table_in_zip(
    path: Path, data: bytes, is_header: IsHeader, options: TableOptions
) -> RawTable | None:
    try:
        archive = zipfile.ZipFile(io.BytesIO(data))
        if sum(item.file_size for item in archive.infolist()) > MAX_UNPACKED_BYTES:
            raise InputError(f"it unpacks to more than the limit of {MAX_UNPACKED_BYTES >> 20} MB")
        names = [name for name in archive.namelist() if not name.startswith("__MACOSX")]
        kml = [archive.read(name) for name in names if name.lower().endswith(".kml")]
    except (InputError, MemoryError):
        raise
    except Exception as error:  # damage shows anywhere in zipfile or zlib
        raise InputError(f"not a readable xlsx workbook or zip archive ({error})") from None
    if "xl/workbook.xml" in names:
        return read_workbook(data, archive, options.sheet, is_header)
    if "xl/workbook.bin" in names or "content.xml" in names:
        return read_workbook(data, None, options.sheet, is_header)
    if kml:
        return read_kml(decode(document, options.encoding) for document in kml)
    if shapefiles := [name for name in names if name.lower().endswith(".shp")]:
        return read_zipped_shapefile(path, shapefiles, options.sheet, options.encoding)
    if any(name.endswith(".iwa") for name in names):
        raise _unsupported("a Numbers document")
    if "word/document.xml" in names:
        raise _unsupported("a Word document")
    raise InputError("this zip archive is not a readable xlsx workbook or a KMZ; unpack it")
