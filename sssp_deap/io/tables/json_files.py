"""Finds the table in a JSON file: GeoJSON or a list of objects, bare or under keys."""

from collections.abc import Iterator, Mapping

from ...errors import InputError, choice, show
from .geojson import check_crs, is_collection, is_geojson, read_geojson
from .json_rows import is_list_of_objects, json_table, owners_in
from .nested import json_object
from .table import IsHeader, RawTable
from .unread_keys import notable_keys, unread_keys_warnings

#: The keys that lead from the top of a document to a value.
_Path = tuple[str, ...]


def read_json(document: object, is_header: IsHeader, key: str | None) -> RawTable | None:
    """The table under `key`, or else the only one. None if no list has a fitting header."""
    if isinstance(document, dict) and document.get("type") == "Topology":
        raise InputError("this is TopoJSON, which is not read; save it as GeoJSON")
    finder = _TableFinder(document, is_header)
    if not finder.sources and isinstance(document, list):
        return json_table(document)
    if not finder.sources:
        raise InputError("this JSON has no list of objects, and is not a GeoJSON FeatureCollection")
    paths = {_name(path): path for path in finder.sources if path}
    if key is not None and (key in paths or () not in finder.sources):
        return finder.read(paths[choice("key", key, paths)], is_named=True)
    path = finder.usual_path()
    return None if path is None else finder.read(path, is_named=False)


def _name(path: _Path) -> str:
    return ".".join(path)


def _sources_in(value: object, path: _Path = ()) -> Iterator[tuple[_Path, object]]:
    """Each GeoJSON value and each list of objects, at any depth, with its path."""
    if isinstance(value, str) and is_geojson(embedded := json_object(value)):
        yield path, embedded
    elif is_geojson(value):
        yield path, value
        if is_collection(value):
            foreign = {key: value[key] for key in value if key not in ("type", "features")}
            yield from _sources_in(foreign, path)
    elif is_list_of_objects(value):
        yield path, value
        # A cell cannot hold a collection, so these objects may be the pages of one layer.
        for key in (key for key, member in value[0].items() if is_collection(member)):
            yield (*path, key), [page[key] for page in value if page.get(key)]
    elif isinstance(value, dict):
        for key, member in value.items():
            yield from _sources_in(member, (*path, key))


class _TableFinder:
    """Chooses among a document's sources of rows, and tells what the choice leaves unread."""

    def __init__(self, document: object, is_header: IsHeader) -> None:
        self._document = document
        self._is_header = is_header
        self._owners = owners_in(document) if isinstance(document, dict) else {}
        self.sources = dict(_sources_in(document))
        self._layers = [path for path, value in self.sources.items() if is_geojson(value)]
        self._lists: dict[_Path, RawTable] = {}

    def usual_path(self) -> _Path | None:
        """The source nearest to the top. At one depth, a fitting list goes before GeoJSON."""
        for depth in sorted(set(map(len, self.sources))):
            paths = [path for path in self.sources if len(path) == depth]
            lists = [path for path in paths if not is_geojson(self.sources[path])]
            if fitting := [path for path in lists if self._is_header(self._list(path).titles)]:
                return _only(fitting, "a table")
            if layers := [path for path in paths if is_geojson(self.sources[path])]:
                return _only(layers, "GeoJSON")
        return None

    def _list(self, path: _Path) -> RawTable:
        if path not in self._lists:
            objects = self.sources[path]
            assert is_list_of_objects(objects)
            row_word = f"{_name(path)}, entry" if path else "entry"
            self._lists[path] = json_table([self._owners | row for row in objects], row_word)
        return self._lists[path]

    def read(self, path: _Path, is_named: bool) -> RawTable:
        """One source as a table, with warnings about the rest of the document.

        If the user named this source, the other sources need no warning.
        """
        source = self.sources[path]
        others = self.sources if is_named else self._layers
        rivals = [other for other in others if other != path]
        # A key that leads to this source or to a rival is not reported as a stray one.
        accounted_for = {other[:n] for other in (path, *rivals) for n in range(1, len(other) + 1)}
        if is_collection(source):
            source = {key: source[key] for key in source if (*path, key) not in accounted_for}
        if is_geojson(source):
            table, inner_keys = read_geojson(source)
            what_is_read = "each feature's geometry and properties"
        else:
            table = self._list(path)
            inner_keys = []
            what_is_read = f"the objects under {show(_name(path))}"
            accounted_for |= {(key,) for key in self._owners}
        if not is_named:
            table.notes += [
                f"the GeoJSON under {name} is not read; to read it, give --sheet {name}"
                for name in map(show, map(_name, rivals))
            ]
        # Beside one feature, a name may be that feature's. Beside many, it is the file's.
        has_many = isinstance(source, list) or is_collection(source)
        known = ("features", "name") if has_many else ("features",)
        outer_keys = []
        for above, wrapper in self._wrappers(path):
            table.notes += [note for note in check_crs(wrapper) if note not in table.notes]
            beside = {key: wrapper[key] for key in wrapper if (*above, key) not in accounted_for}
            outer_keys += [_name((*above, key)) for key in notable_keys(beside, known)]
        table.notes += unread_keys_warnings([*outer_keys, *inner_keys], what_is_read)
        return table

    def _wrappers(self, path: _Path) -> Iterator[tuple[_Path, Mapping[str, object]]]:
        """The objects on the way to a source, each with its own path."""
        values = [self._document]
        for depth, key in enumerate(path):
            if isinstance(values[0], list):
                values = values[0]
            wrappers = [value for value in values if isinstance(value, dict)]
            yield from ((path[:depth], wrapper) for wrapper in wrappers)
            values = [wrapper.get(key) for wrapper in wrappers]


def _only(paths: list[_Path], what: str) -> _Path:
    if len(paths) > 1:
        listing = ", ".join(map(_name, paths))
        raise InputError(f"the keys {listing} all hold {what}; choose with --sheet KEY")
    return paths[0]
