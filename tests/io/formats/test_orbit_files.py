"""TLE and OMM files, against the SGP4 library's own reading and export."""

import json

import pytest
from sgp4 import exporter
from sgp4.api import Satrec
from sgp4.io import fix_checksum

import sssp_deap as sssp
from tests.support.passes import TLE

NAME, ONE, TWO = TLE.read_text().splitlines()[:3]
OMM = exporter.export_omm(Satrec.twoline2rv(ONE, TWO), NAME)
XML = "".join(f"<{key}>{value}</{key}>" for key, value in OMM.items())


@pytest.fixture
def read(tmp_path):
    def write_and_read(text, satellite=None):
        (tmp_path / "orbit").write_text(text, encoding="utf-8")
        return sssp.read_orbit(tmp_path / "orbit", satellite)

    return write_and_read


@pytest.mark.parametrize(
    "text",
    [
        f"{ONE}\n{TWO}",
        f"\ufeff0 {NAME}  \r\n\r\n  {ONE} \r\n{TWO.replace(' ', chr(160))}\r\n",
        json.dumps([OMM]),
        json.dumps({"member": [{"name": NAME, "tle_line1": ONE, "tle_line2": TWO}]}),
        json.dumps({"tle": f"{ONE}\r\n{TWO}"}),
        "COMMENT x\n" + "".join(f"{key} = {value} [unit]\n" for key, value in OMM.items()),
        ",".join(OMM) + "\n" + ",".join(map(str, OMM.values())),
        f'<?xml version="1.0" encoding="UTF-8"?><ndm xmlns="urn:x">'
        f"<omm><body><segment><data>{XML}</data></segment></body></omm></ndm>",
    ],
)
def test_every_form_gives_the_same_orbit(read, text):
    ours, theirs = read(text, 42920).satrec(), Satrec.twoline2rv(ONE, TWO)
    assert ours.sgp4(2461145.5, 0.25)[1] == pytest.approx(theirs.sgp4(2461145.5, 0.25)[1], abs=1e-4)


def test_choosing(read):
    assert sssp.read_orbit(TLE, "pleiades-1a") == sssp.read_orbit(TLE, "38012")
    assert len(sssp.read_orbits(TLE)) == 4
    alpha5 = "\n".join(fix_checksum(line.replace("42920", "J2920")) for line in (ONE, TWO))
    assert read(alpha5, "J2920") == read(alpha5, 182920)
    assert read(json.dumps(OMM | {"NORAD_CAT_ID": 799_000_001})).satrec().sgp4(2461145.5, 0)[0] == 0
    for wanted, cause in (
        (None, "choose one with --satellite"),
        ("FORMOSAT", "FORMOSAT-5 .42920., FORMOSAT-2"),
    ):
        with pytest.raises(sssp.InputError, match=cause):
            sssp.read_orbit(TLE, wanted)


@pytest.mark.parametrize(
    "text, cause",
    [
        (f"{NAME}\n{ONE}\n{TWO.replace('98.2', '98.3')}", "line 3: bad checksum"),
        (f"{' '.join(ONE.split())}\n{' '.join(TWO.split())}", "line 1: .*spacing"),
        (f"{ONE}\n{TWO.replace('  98.2267 ', ' 98.2267  ')}", "line 2: .*spacing"),
        (f"{NAME} {ONE} {TWO}", "spacing"),
        (ONE, "no line 2"),
        (f"{TWO}\n{ONE}", "no line 1"),
        (f"{ONE}\n{TLE.read_text().splitlines()[5]}", "different satellites"),
        ("No GP data found", "no orbital elements"),
        (json.dumps([OMM | {"ECCENTRICITY": 1.2}]), "record 1: eccentricity"),
        (json.dumps([OMM | {"MEAN_MOTION": "NaN"}]), "finite"),
        (json.dumps([OMM | {"MEAN_ELEMENT_THEORY": "SGP4-XP"}]), "only SGP4"),
        (json.dumps([OMM | {"EPOCH": None}]), "'EPOCH' is missing"),
        ('<!DOCTYPE a [<!ENTITY b "c">]><a>&b;</a>', "entities"),
        (json.dumps([OMM | {"EPHEMERIS_TYPE": 4}]), "SGP4-XP"),
        (json.dumps([OMM | {"CENTER_NAME": "MARS"}]), "only EARTH"),
        (json.dumps([OMM | {"EPOCH": "2026-366T00:00"}]), "does not exist"),
        ("<a>" * 100, "nesting"),
    ],
)
def test_bad_orbits(read, text, cause):
    with pytest.raises(sssp.InputError, match=cause):
        read(text)
