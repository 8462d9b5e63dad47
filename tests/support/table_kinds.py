"""The five kinds of table, each as a reader with the same keywords."""

import sssp_deap as sssp
from sssp_deap.io.formats.contact_table import read_contact_windows
from sssp_deap.io.tables.options import keyword_options

WINDOWS = [
    sssp.Window("Heron", "Alder", 7200, 7380, 10),
    sssp.Window("Egret 2", "Birch", 7260, 7380, 10),
]
DAY = sssp.Instance(
    WINDOWS,
    sssp.ConstantSetup(5),
    start="2026-04-15T00:00Z",
    memory=sssp.Memory(9, 0, 0.1, 0.1),
    contact_windows=[("Heron", "North", 9000, 9420)],
)


def windows(path, **options):
    return list(sssp.load(path, setup=sssp.ConstantSetup(5), **options).windows)


def contacts(path, instance=DAY, **options):
    return list(read_contact_windows(path, instance, keyword_options(**options)))


def plan(path, **options):
    return sssp.read_schedule(path, DAY, **options)
