"""The module paths of earlier releases, which pickles name."""

import importlib
import json
import pkgutil

import pytest

import sssp_deap as sssp
from sssp_deap._compat.modules import old_modules
from tests.support.passes import ROOT


def real_modules():
    found = pkgutil.walk_packages(sssp.__path__, "sssp_deap.")
    return {module.name.removeprefix("sssp_deap.") for module in found}


def test_no_old_path_is_taken_by_a_real_module():
    """The real one would be found first, and old pickles would miss their classes in it."""
    assert not old_modules().keys() & real_modules()


def test_every_old_path_leads_to_real_modules():
    homes = {home for listed in old_modules().values() for home in listed.split()}
    assert homes <= real_modules()
    for old in old_modules():
        assert importlib.import_module(f"sssp_deap.{old}")


def test_no_module_hides_a_public_name():
    assert not set(sssp.__all__) & (real_modules() | old_modules().keys())


def test_an_old_module_gives_todays_objects_and_no_others():
    from sssp_deap.fleet.orbits import orbital

    assert (orbital.Fleet, orbital.Battery) == (sssp.Fleet, sssp.Battery)
    with pytest.raises(AttributeError, match="orbital' has no attribute 'Nothing'"):
        _ = orbital.Nothing


@pytest.mark.parametrize("release", ["0.1", "0.2", "0.3"])
def test_a_public_name_is_still_in_the_module_that_defined_it(release):
    homes = json.loads((ROOT / "tests" / "stored" / "public-homes.json").read_text())[release]
    for name, module in homes.items():
        assert getattr(importlib.import_module(module), name) is getattr(sssp, name)
