"""The tables in a schedule or a plan that is written as JSON."""

from typing import Any

from ...errors import InputError
from ...fleet.problems.fleet import FleetProblem
from ...single.problem import Problem
from ..tables.json_rows import json_table
from ..tables.table import Table
from ..text.documents import FORMAT, check_format, listed, parse_json_or_lines
from ..text.encodings import decode
from ..text.files import PathLike, read_bytes


def json_document(path: PathLike, encoding: str | None) -> dict[str, Any] | list[Any] | None:
    """None if the file is not JSON."""
    data = read_bytes(path)
    opening = data[:4096].translate(None, b"\0\xef\xbb\xbf\xfe\xff").lstrip()
    return parse_json_or_lines(decode(data, encoding)) if opening.startswith((b"{", b"[")) else None


def json_tables(
    document: dict[str, Any] | list[Any], problem: Problem | FleetProblem
) -> tuple[Table, Table | None]:
    """That of its actions, and that of its contacts if it lists them apart."""
    document = {"schedule": document} if isinstance(document, list) else document
    key = next((key for key in ("actions", "schedule", "starts") if key in document), None)
    if key != "actions" or not getattr(problem, "benchmark", None):
        check_format(document.get("format", FORMAT))
    if key is None:
        wanted = "schedule" if isinstance(problem, Problem) else "actions"
        raise InputError(f"the key {wanted!r} is missing")
    entries = listed(key, document[key])
    if isinstance(problem, Problem):
        return json_table(_with_ids(entries, problem), f"{key}, entry"), None
    contacts = [
        {"type": "contact"} | one if isinstance(one, dict) else one
        for one in listed("contacts", document.get("contacts", []))
    ]
    actions = json_table(entries, f"{key}, entry")
    return actions, json_table(contacts, "contacts, entry") if contacts else None


def _with_ids(entries: list[Any], problem: Problem) -> list[Any]:
    """Bare starts are in the order of the targets."""
    if any(isinstance(entry, dict) for entry in entries):
        return entries
    ids = [*problem.ids, *(f"number {n + 1}" for n in range(len(problem.ids), len(entries)))]
    return [{"id": name, "start_s": start} for name, start in zip(ids, entries, strict=False)]
