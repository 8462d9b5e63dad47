"""The note by which a command names the columns that it did not use."""

import json
from pathlib import Path

import pytest

import sssp_deap as sssp
from tests.support import table_kinds
from tests.support.passes import DAY, TLE


def write(**texts):
    for name, text in texts.items():
        Path(f"{name}.csv").write_text(text)


def notes(err):
    return [line.removeprefix("sssp: note: ") for line in err.splitlines() if "note:" in line]


def test_a_command_names_the_unused_columns_of_each_table(cli):
    write(
        w="satellite,id,open_s,close_s,duration_s,notes\nH,a,0,99,10,x",
        c="satellite,station,start_s,end_s,site,notes\nH,N,200,300,Oslo,",
        p="satellite,id,start_s,end_s,name,\nH,a,0,10,Alder,x",
    )
    rules = "--setup", 5, "--memory", "9,0,0.1,0.1", "--contact-windows", "c.csv"
    status, out, err = cli("check", "w.csv", "p.csv", *rules, "--json")
    assert status == 0 and json.loads(out)
    assert notes(err) == [
        "w.csv: column not used: 'notes'",
        "c.csv: columns not used: 'site', 'notes'",
        "p.csv: columns not used: 'name', number 6 (no header)",
    ]


def test_nothing_is_said_if_all_are_used(cli):
    write(t="name,lat,lon,weight\na,1,2,3")
    assert cli("targets", "t.csv")[::2] == (0, "")


def test_the_tables_of_a_scenario_file(cli):
    write(t="name,lat,lon,country\na,24,121,TW", s="name,lat,lon,owner\nN,78,15,us")
    Path("fleet.toml").write_text(
        f'format = 1\nstart = "{DAY[1]}"\nhours = 2\ntargets = "t.csv"\nstations = "s.csv"\n'
        f"[[satellites]]\norbit = {{ file = '{TLE}', satellite = 'FORMOSAT-5' }}\n"
    )
    assert notes(cli("windows", "fleet.toml")[2]) == [
        "t.csv: column not used: 'country'",
        "s.csv: column not used: 'owner'",
    ]


def test_the_tables_of_a_sweep_are_named_once(cli):
    write(t="name,lat,lon,country\na,24,121,TW")
    Path("pass.toml").write_text(
        f'format = 1\nstart = "{DAY[1]}"\nhours = 24\ntargets = "t.csv"\n'
        f"[orbit]\nfile = '{TLE}'\nsatellite = 'FORMOSAT-5'\n"
    )
    Path("sweep.toml").write_text(
        'format = 1\nscenarios = { a = "pass.toml", b = "pass.toml" }\nalgorithms = ["tcdga"]\n'
        "seeds = 1\nmax_generations = 1\n"
    )
    status, _, err = cli("sweep", "sweep.toml", "--out", "study", "--workers", 1)
    assert (status, notes(err)) == (0, ["t.csv: column not used: 'country'"])


def test_a_warm_start(cli, a):
    starts = sssp.solve(a, "exact").starts
    write(
        s="id,start_s,by\n" + "".join(f"{n},{s},me\n" for n, s in zip(a.ids, starts, strict=True))
    )
    err = cli("solve", "formosat2-a", "--warm-start", "s.csv", "--max-generations", 1)[2]
    assert notes(err) == ["s.csv: column not used: 'by'"]


@pytest.mark.parametrize("name", ["s.csv", "s.json"])
def test_the_figures_in_our_own_schedule_get_no_note(cli, a, name):
    sssp.save(sssp.solve(a, "exact"), name)
    assert cli("check", "formosat2-a", name)[::2] == (0, "")


@pytest.mark.xdist_group("fleet")
@pytest.mark.parametrize("name", ["p.csv", "p.json"])
def test_the_figures_in_our_own_plan_get_no_note(cli, name):
    sssp.save(table_kinds.DAY, "day.toml")
    sssp.save(sssp.make_result(table_kinds.DAY, [("Heron", "Alder", 7200, 7210)]), name)
    assert "delivered_s" in Path(name).read_text()
    assert cli("check", "day.toml", name)[::2] == (0, "")


def test_a_users_columns_get_a_note_even_with_our_headers_or_beside_them(cli):
    write(
        w="satellite,id,open_s,close_s,duration_s\nH,a,0,99,10",
        theirs="satellite,id,start_s,end_s,weight\nH,a,0,10,5",
        ours="satellite,id,start_s,end_s,weight,setup_s,by\nH,a,0,10,1,0,me",
    )
    for name, unused in ("theirs.csv", "weight"), ("ours.csv", "by"):
        err = cli("check", "w.csv", name, "--setup", 5)[2]
        assert notes(err) == [f"{name}: column not used: {unused!r}"]
