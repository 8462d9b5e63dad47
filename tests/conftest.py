import signal
import warnings

import pytest

import sssp_deap as sssp
from sssp_deap.cli import main


def pytest_collection_modifyitems(items):
    """One worker compiles the kernels in the group `fleet`, while others run what has no group."""

    def turn(item):
        group = item.get_closest_marker("xdist_group")
        return 1 if group is None else 0 if group.args == ("fleet",) else 2

    items.sort(key=turn)


@pytest.fixture(scope="session")
def a():
    return sssp.load("formosat2-a")


@pytest.fixture(scope="session")
def b():
    return sssp.load("formosat2-b")


@pytest.fixture(scope="session")
def crowded():
    return sssp.load("crowded-13")


@pytest.fixture
def cli(capsys, tmp_path, monkeypatch):
    """Run a command in an empty folder; returns its status, output and errors."""
    monkeypatch.chdir(tmp_path)

    def run(*words):
        status = main([str(word) for word in words])
        return status, *capsys.readouterr()

    return run


@pytest.fixture
def heard(tmp_path):
    """Give a reader a file with this text; returns what it read, and its warnings as one text."""

    def read(reader, text, name="table.csv", **options):
        (tmp_path / name).write_text(text, encoding="utf-8")
        with warnings.catch_warnings(record=True) as caught:
            warnings.simplefilter("always")
            found = reader(tmp_path / name, **options)
        return found, "\n".join(str(one.message).partition(": ")[2] for one in caught)

    return read


@pytest.fixture
def ctrl_c():
    """Let SIGINT through, here and in child processes: a background job starts with it ignored."""
    before = signal.signal(signal.SIGINT, signal.default_int_handler)
    yield
    signal.signal(signal.SIGINT, before)
