"""Reads a shapefile or a GeoPackage as a table, through pyogrio."""

from collections.abc import Iterable, Sequence
from pathlib import Path, PurePosixPath

from ...errors import InputError, choice, require, show
from ..text.documents import read_each
from .coordinate_systems import check_system
from .features import Feature, feature_table, location_of
from .table import RawTable


def read_zipped_shapefile(
    path: Path, members: Sequence[str], layer: str | None, encoding: str | None
) -> RawTable:
    """`members` are the archive's .shp files, in any of its folders."""
    by_stem = {PurePosixPath(member).stem: member for member in members}
    if len(by_stem) < len(members):
        by_stem = {member: member for member in members}
    member = by_stem[_choose_layer(list(by_stem), layer)]
    return read_layer(f"/vsizip/{{{path.resolve()}}}/{member}", None, encoding)


def _choose_layer(layers: Sequence[str], layer: str | None) -> str:
    if layer is not None:
        return choice("layer", layer, layers)
    if len(layers) > 1:
        raise InputError(f"it has the layers {', '.join(layers)}; choose with --sheet NAME")
    if not layers:
        raise InputError("it has no layer")
    return layers[0]


def read_layer(source: str, layer: str | None, encoding: str | None) -> RawTable:
    pyogrio = require("pyogrio", "gis", "a shapefile or GeoPackage (or save it as GeoJSON or CSV)")
    try:
        kinds = dict(pyogrio.list_layers(source))
        spatial = [name for name in kinds if kinds[name]]  # QGIS keeps its styles in a table too
        layer = _choose_layer(spatial or list(kinds), layer)
        about = pyogrio.read_info(source, layer, encoding=encoding)
        meta, keys, shapes, columns = pyogrio.raw.read(
            source, layer, encoding=encoding, datetime_as_string=True, return_fids=True
        )
    except RuntimeError as error:
        raise InputError(f"not a readable shapefile or GeoPackage ({error})") from None
    crs = meta["crs"]
    notes = check_system(crs) if crs else ["it names no coordinate system; read as WGS84"]
    if shapes is None:
        raise InputError("it has no geometry")
    cells = dict(zip(meta["fields"], columns, strict=True))
    if about["fid_column"] not in ("", "fid"):  # a key that the author named is a column of theirs
        cells = {about["fid_column"]: keys} | cells
    rows = zip(shapes, *(column.tolist() for column in cells.values()), strict=True)
    features = read_each(lambda row: _feature(cells.keys(), *row), rows, "feature")
    table = feature_table("a GIS layer", features)
    table.notes += notes
    if about["driver"] == "ESRI Shapefile":
        table.longest_title = 10
        if encoding is None:
            _recover_utf8(table, is_guessed=about["encoding"] == "ISO-8859-1")
    return table


def _recover_utf8(table: RawTable, is_guessed: bool) -> None:
    """A shapefile with no .cpg file is read as Latin-1, though it is often in UTF-8."""
    not_utf8 = []

    def recover(text: str) -> str:
        try:
            return text.encode("latin-1").decode("utf-8")
        except UnicodeError:
            not_utf8.append(text)
            return text

    table.titles = list(map(recover, table.titles))
    for row in table.rows:
        row.cells[:] = [recover(cell) if isinstance(cell, str) else cell for cell in row.cells]
    if is_guessed and not_utf8:
        table.notes.append(
            f"it names no encoding, and {show(not_utf8[0])} is read as Latin-1; "
            "if that is wrong, give --encoding NAME"
        )


def _feature(titles: Iterable[str], data: bytes | None, *cells: object) -> Feature:
    """A feature from its geometry, in WKB, and its cells. An empty number comes as NaN."""
    import shapely

    if not data:
        raise InputError("the coordinates are empty")
    try:
        shape = shapely.from_wkb(data, on_invalid="fix")  # which closes rings
    except (shapely.errors.ShapelyError, NotImplementedError) as error:
        raise InputError(f"its geometry cannot be read ({error})") from None
    if shape is None:
        raise InputError("its geometry cannot be read")
    values = (None if cell != cell else cell for cell in cells)
    return Feature(location_of(shape), dict(zip(titles, values, strict=True)))
