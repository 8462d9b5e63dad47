"""An Instance as a scenario file."""

import dataclasses
from collections.abc import Mapping
from pathlib import Path
from typing import Any

from ...errors import InputError, located
from ...fleet.problems.instance import Instance
from ...fleet.rules.downlink import Contact, Memory
from ...fleet.rules.window import Window, start_ticks
from ...fleet.rules.worth import WORTHS
from ...model.setups import ConstantSetup
from ..text.documents import build, keyed, listed
from .rules import (
    RULE_KEYS,
    read_selection_rules,
    read_setup,
    selection_rules_tables,
    setup_table,
    table_of,
)
from .table_keys import named_table, names_table
from .window_table import read_window_table

_PLAIN = "name", "start", "ids", "pass_gap_s", "station_turn_s", "step_s"
_RULES = *RULE_KEYS, "memory", "memories", "contact_windows"
_SETUPS = "setup_s", "setup", "setups"


def read_instance(document: dict[str, Any], folder: Path) -> Instance:
    keyed(document, ["windows"], [*_PLAIN, *_SETUPS, *_RULES])
    given = {key: document[key] for key in _PLAIN if key in document}
    listed("ids", given.get("ids", []))
    if names_table(document["windows"]):
        table = named_table("windows", document["windows"], folder, ["duration_s"])
        defaults = table.defaults | {"step_s": given.get("step_s", 1)}
        bare = read_window_table(table.path, ConstantSetup(), table.options, **defaults)
        windows, given = list(bare.windows), {"start": bare.start} | given
    else:
        windows = []
        for n, entry in enumerate(listed("windows", document["windows"]), 1):
            with located(f"window {n}"):
                windows.append(Window(**keyed(entry, Window._fields[:5], Window._fields[5:])))
    given |= read_selection_rules(document) | _downlink(document)
    return Instance(windows, _setup(document), **given)


def _downlink(document: dict[str, Any]) -> dict[str, Any]:
    if "memory" in document and "memories" in document:
        raise InputError("give only one of memory, memories")
    with located("memory"):
        memory: Any = build(Memory, document["memory"]) if "memory" in document else None
        if "memories" in document:
            tables = keyed(document["memories"], (), None)
            memory = {name: build(Memory, table) for name, table in tables.items()}
    windows = []
    for n, entry in enumerate(listed("contact_windows", document.get("contact_windows", [])), 1):
        with located(f"contact window {n}"):
            windows.append(Contact(**keyed(entry, Contact._fields)))
    return {"memory": memory, "contact_windows": windows}


def _downlink_tables(instance: Instance) -> dict[str, Any]:
    tables: dict[str, Any] = {}
    if isinstance(instance.memory, Mapping):
        tables["memories"] = {name: table_of(one) for name, one in instance.memory.items() if one}
    elif instance.memory:
        tables["memory"] = table_of(instance.memory)
    if instance.contact_windows:
        tables["station_turn_s"] = instance.station_turn_s
        tables["contact_windows"] = [one._asdict() for one in instance.contact_windows]
    return tables


def _setup(document: dict[str, Any]) -> Any:
    if len(document.keys() & set(_SETUPS)) > 1:
        raise InputError(f"give only one of {', '.join(_SETUPS)}")
    if "setups" in document:
        return {name: read_setup(one) for name, one in keyed(document["setups"], (), None).items()}
    if "setup" in document:
        return read_setup(document["setup"])
    return ConstantSetup(document["setup_s"]) if "setup_s" in document else None


def spelled_out(instance: Instance) -> Instance:
    """The same instance, with the user's functions for worth and use replaced by their values."""
    own_worth = instance.worth is not None and type(instance.worth) not in WORTHS.values()
    own_uses = [budget for budget in instance.budgets if callable(budget.use)]
    if not own_worth and not own_uses:
        return instance
    windows = []
    for n, window in enumerate(instance.windows):
        if own_worth and start_ticks(window, instance.grid):
            window = window._replace(worth=instance.worth_of(n).tolist())
        bare = (dataclasses.replace(budget, per_second=0) for budget in own_uses)
        uses = {budget.name: budget.amount(window) for budget in bare}
        windows.append(window._replace(uses={**(window.uses or {}), **uses} or None))
    budgets = [
        dataclasses.replace(one, use=0) if one in own_uses else one for one in instance.budgets
    ]
    return instance.replace(
        windows=windows, worth=None if own_worth else instance.worth, budgets=budgets
    )


def instance_tables(instance: Instance) -> dict[str, Any]:
    """The keys of its file, after `format` and `name`."""
    instance = spelled_out(instance)
    tables: dict[str, Any] = {"start": instance.start} if instance.start else {}
    if instance.ids != tuple(dict.fromkeys(one.id for one in instance.windows)):
        tables["ids"] = instance.ids
    tables["pass_gap_s"] = instance.pass_gap_s
    if instance.grid.is_fine:
        tables["step_s"] = instance.step_s
    if isinstance(instance.setup, Mapping):
        tables["setups"] = {name: setup_table(one) for name, one in instance.setup.items()}
    elif instance.setup is not None:
        tables["setup"] = setup_table(instance.setup)
    windows = [
        {name: value for name, value in one._asdict().items() if value is not None}
        for one in instance.windows
    ]
    tables |= selection_rules_tables(instance) | _downlink_tables(instance)
    return tables | {"windows": windows}


def window_rows(instance: Instance) -> list[dict[str, Any]]:
    """For a table of windows, which has no rules."""
    angles = ("roll_deg", "pitch_deg") if any(one.roll_deg for one in instance.windows) else ()
    return [
        dict(zip(Window._fields[:6], one, strict=False))
        | {name: " ".join(map(str, getattr(one, name) or ())) for name in angles}
        | ({} if one.pass_number is None else {"pass": one.pass_number})
        for one in instance.windows
    ]
