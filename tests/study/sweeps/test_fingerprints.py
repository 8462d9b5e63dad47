"""The digests by which a study notices changed code, across Pythons and across our releases."""

import ast
import inspect
import json
from functools import partial

import pytest

import sssp_deap as sssp
from sssp_deap.algorithms.sa import sa
from sssp_deap.study.sweeps import fingerprints, reach, unparsing


@pytest.mark.parametrize(
    "on_3_11, on_3_12",
    [
        ("""f"{d['a']}\"""", """f'{d['a']}'"""),
        ("""f"{f'{x!r:>{n}}'} {{y}}\"""", """f'{f'{x!r:>{n}}'} {{y}}'"""),
        ('''f"""{d['a']} says "no".\\n"""''', """f'{d['a']} says "no".\\n'"""),
        ("""f"it's {x}\"""", """f"it's {x}\""""),
    ],
)
def test_f_strings_are_written_as_each_python_did(on_3_11, on_3_12):
    tree = ast.parse(on_3_11)
    assert unparsing.unparse(tree) == on_3_11
    assert unparsing.OTHER_WAYS[0](tree) == on_3_12


def label_of(sizes):
    return f"{sizes['n']} plans"


def labelled(toolbox):
    assert f"{label_of({'n': 1})}"
    return toolbox.individual()


@pytest.mark.parametrize("write", [unparsing.unparse, *unparsing.OTHER_WAYS], ids=range(3))
def test_a_study_of_another_python_resumes(tmp_path, write):
    def sweep(seeds):
        return sssp.sweep("formosat2-a", [labelled], seeds=seeds, out=tmp_path, workers=1)

    def store(fingerprint):
        manifest = json.loads((tmp_path / "study.json").read_text())
        manifest["code"]["algorithm labelled"] = fingerprint
        manifest["reached"]["algorithm labelled"] = reach.reached(labelled, write=write)
        (tmp_path / "study.json").write_text(json.dumps(manifest))

    sweep(1)
    store(fingerprints.function_fingerprint(labelled, fingerprints.Style(write)))
    assert len(sweep(2)) == 2
    store(fingerprints.function_fingerprint(label_of, fingerprints.Style(write)))
    with pytest.raises(sssp.InputError, match="has changed"):
        sweep(3)


@pytest.mark.parametrize(
    "function, stored",
    [
        (partial(sa, hot=0.3), "7c05633ead478c219d47b8226b14e375"),
        (sssp.mut_ruin, "52bc3f6f936ae5c729ccf64b7f1a0e47"),
        (sssp.SumOf(abs), "1f8246aed61470e0aadefcced90d16c2"),
    ],
)
def test_a_digest_of_our_own_code_from_release_3_is_still_known(function, stored):
    """Those digests were of our source, which has been edited since."""
    styles = list(fingerprints.earlier_styles())
    assert stored in [fingerprints.function_fingerprint(function, style) for style in styles]
    other = partial(function, hot=0.4)
    assert stored not in [fingerprints.function_fingerprint(other, style) for style in styles]


def test_todays_digest_has_a_built_in_models_values_and_not_its_source(monkeypatch):
    def digest(setup):
        fleet = sssp.generate_fleet(1, 5, 1).replace(setup=setup, worth=label_of)
        return fingerprints.scenario_copy(fleet)[0]

    before = digest(sssp.ConstantSetup(12))
    source_of = inspect.getsource
    monkeypatch.setattr(
        inspect, "getsource", lambda code: source_of(code).replace("turn.", "slew.")
    )
    assert digest(sssp.ConstantSetup(12)) == before
    assert before not in (digest(sssp.ConstantSetup(13)), digest(sssp.AngleSetup()))
