"""Reads and writes an Instance as a scenario file, and writes its windows as a table."""

import dataclasses
from collections.abc import Mapping
from functools import partial
from pathlib import Path

from ...errors import InputError, located
from ...fleet.problems.instance import Instance
from ...fleet.rules.downlink import Contact, Memory
from ...fleet.rules.window import Window, start_ticks
from ...fleet.rules.worth import WORTHS
from ...model.setups import ConstantSetup
from ..text.documents import build, build_each, require_keys, require_list
from .rules import RULE_KEYS, plan_rules_tables, read_plan_rules, read_setup, setup_table, table_of
from .table_keys import named_table, names_table
from .window_table import Setups, read_window_table

_PLAIN_KEYS = "name", "start", "ids", "pass_gap_s", "station_turn_s", "step_s"
_RULE_KEYS = *RULE_KEYS, "memory", "memories", "contact_windows"
_SETUP_KEYS = "setup_s", "setup", "setups"


def read_instance(table: object, folder: Path) -> Instance:
    document = require_keys(table, ["windows"], [*_PLAIN_KEYS, *_SETUP_KEYS, *_RULE_KEYS])
    given = {key: document[key] for key in _PLAIN_KEYS if key in document}
    require_list("ids", given.get("ids", []))
    if names_table(document["windows"]):
        file = named_table("windows", document["windows"], folder, "duration_s")
        defaults = file.defaults | {"step_s": given.get("step_s", 1)}
        from_file = read_window_table(file.path, ConstantSetup(), file.options, **defaults)
        windows = list(from_file.windows)
        given.setdefault("start", from_file.start)
    else:
        windows = build_each(partial(build, Window), document, "windows", "window")
    given |= read_plan_rules(document)
    given["memory"] = _read_memory(document)
    contacts = build_each(partial(build, Contact), document, "contact_windows", "contact window")
    return Instance(windows, _read_setups(document), contact_windows=contacts, **given)


def _read_memory(document: Mapping[str, object]) -> Memory | dict[str, Memory] | None:
    if "memory" in document and "memories" in document:
        raise InputError("give only one of memory, memories")
    with located("memory"):
        if "memories" in document:
            tables = require_keys(document["memories"], (), None)
            return {name: build(Memory, table) for name, table in tables.items()}
        return build(Memory, document["memory"]) if "memory" in document else None


def _read_setups(document: Mapping[str, object]) -> Setups | None:
    if len(document.keys() & set(_SETUP_KEYS)) > 1:
        raise InputError(f"give only one of {', '.join(_SETUP_KEYS)}")
    if "setups" in document:
        tables = require_keys(document["setups"], (), None)
        return {name: read_setup(table) for name, table in tables.items()}
    if "setup" in document:
        return read_setup(document["setup"])
    return build(ConstantSetup, {"setup_s": document["setup_s"]}) if "setup_s" in document else None


def _tabulate_functions(instance: Instance) -> Instance:
    """The same instance, with the user's functions for worth and use replaced by their values."""
    own_worth = instance.worth is not None and type(instance.worth) not in WORTHS.values()
    own_uses = [budget for budget in instance.budgets if callable(budget.use)]
    if not own_worth and not own_uses:
        return instance
    windows = []
    for n, window in enumerate(instance.windows):
        if own_worth and start_ticks(window, instance.grid):
            window = window._replace(worth=instance.worth_of(n).tolist())
        fixed_parts = (dataclasses.replace(budget, per_second=0) for budget in own_uses)
        uses = {budget.name: budget.amount(window) for budget in fixed_parts}
        windows.append(window._replace(uses={**(window.uses or {}), **uses} or None))
    budgets = [
        dataclasses.replace(budget, use=0) if budget in own_uses else budget
        for budget in instance.budgets
    ]
    worth = None if own_worth else instance.worth
    return instance.replace(windows=windows, worth=worth, budgets=budgets)


def instance_tables(instance: Instance) -> dict[str, object]:
    """The keys of an instance's file, after `format` and `name`."""
    instance = _tabulate_functions(instance)
    tables: dict[str, object] = {"start": instance.start} if instance.start else {}
    if instance.ids != tuple(dict.fromkeys(one.id for one in instance.windows)):
        tables["ids"] = instance.ids
    tables["pass_gap_s"] = instance.pass_gap_s
    if instance.grid.is_fine:
        tables["step_s"] = instance.step_s
    if isinstance(instance.setup, Mapping):
        tables["setups"] = {name: setup_table(one) for name, one in instance.setup.items()}
    elif instance.setup is not None:
        tables["setup"] = setup_table(instance.setup)
    tables |= plan_rules_tables(instance)
    if isinstance(instance.memory, Mapping):
        tables["memories"] = {name: table_of(one) for name, one in instance.memory.items() if one}
    elif instance.memory:
        tables["memory"] = table_of(instance.memory)
    if instance.contact_windows:
        tables["station_turn_s"] = instance.station_turn_s
        tables["contact_windows"] = [contact._asdict() for contact in instance.contact_windows]
    tables["windows"] = [
        {name: value for name, value in window._asdict().items() if value is not None}
        for window in instance.windows
    ]
    return tables


def window_rows(instance: Instance) -> list[dict[str, object]]:
    """The rows of a table of windows, which has none of the instance's rules."""
    has_angles = any(window.roll_deg for window in instance.windows)
    rows = []
    for window in instance.windows:
        row: dict[str, object] = dict(zip(Window._fields[:6], window, strict=False))
        if has_angles:
            for name in "roll_deg", "pitch_deg":
                row[name] = " ".join(map(str, getattr(window, name) or ()))
        if window.pass_number is not None:
            row["pass"] = window.pass_number
        rows.append(row)
    return rows
