"""Reports in the layouts of STK, GMAT, MATLAB and brahe, with made-up names and times."""

import json

import pytest

import sssp_deap as sssp
from tests.support.table_kinds import contacts, windows

RIGHT = [
    ("Heron", "Alder", 7200.125, 7380.5),
    ("Heron", "Alder", 13_000, 13_060),
    ("Heron", "Old Birch", 7260, 7380),
]
STK = """\
                                                                      1 Apr 2026 09:12:01
Satellite-Heron-Sensor-Eye-To-Target-Alder, Target-Cedar, Place-Old Birch:  Access Summary Report


Eye-To-Alder
------------
                  Access        Start Time (UTCG)           Stop Time (UTCG)        Duration (sec)
                  ------    ------------------------    ------------------------    --------------
                       1    15 Apr 2026 02:00:00.125    15 Apr 2026 02:03:00.500           180.375
                       2    15 Apr 2026 03:36:40.000    15 Apr 2026 03:37:40.000            60.000

Eye-To-Cedar
------------
No Access Found

Eye-To-Old Birch
----------------
                  Access        Start Time (UTCG)           Stop Time (UTCG)        Duration (sec)
                  ------    ------------------------    ------------------------    --------------
                       1    15 Apr 2026 02:01:00.000    15 Apr 2026 02:03:00.000           120.000

Global Statistics
-----------------
Min Duration           2    15 Apr 2026 03:36:40.000    15 Apr 2026 03:37:40.000            60.000
Max Duration           1    15 Apr 2026 02:00:00.125    15 Apr 2026 02:03:00.500           180.375
Mean Duration                                                                              120.125
Total Duration                                                                             360.375
"""
STK_FROM_THE_GROUND = """\
"Facility-Alder-To-Satellite-Heron:  Access Summary Report"
"Access","Start Time (UTCG)","Stop Time (UTCG)","Duration (sec)"
1,15 Apr 2026 02:00:00.125,15 Apr 2026 02:03:00.500,180.375
2,15 Apr 2026 03:36:40.000,15 Apr 2026 03:37:40.000,60.000

Statistics
Min Duration,2,15 Apr 2026 03:36:40.000,15 Apr 2026 03:37:40.000,60.000

"Old Birch-To-Heron"
"Access","Start Time (UTCG)","Stop Time (UTCG)","Duration (sec)"
1,15 Apr 2026 02:01:00.000,15 Apr 2026 02:03:00.000,120.000
"""
GMAT = """\
Target: Heron

Observer: Alder
Start Time (UTC)            Stop Time (UTC)               Duration (s)
15 Apr 2026 02:00:00.125    15 Apr 2026 02:03:00.500      180.37500000
15 Apr 2026 03:36:40.000    15 Apr 2026 03:37:40.000      60.000000000


Number of events : 2


Observer: Old Birch
Start Time (UTC)            Stop Time (UTC)               Duration (s)
15 Apr 2026 02:01:00.000    15 Apr 2026 02:03:00.000      120.00000000


Number of events : 1
"""
GMAT_BY_COLUMN = """\
Target: Heron

Observer     Start Time (UTCGregorian)   Stop Time (UTCGregorian)    Duration (s)
Alder        15 Apr 2026 02:00:00.125    15 Apr 2026 02:03:00.500    180.375
Alder        15 Apr 2026 03:36:40.000    15 Apr 2026 03:37:40.000    60.000
Old Birch    15 Apr 2026 02:01:00.000    15 Apr 2026 02:03:00.000    120.000
"""
MATLAB = """\
Source,Target,IntervalNumber,StartTime,EndTime,Duration,StartOrbit,EndOrbit
Heron,Alder,1,15-Apr-2026 02:00:00.125,15-Apr-2026 02:03:00.500,180.375,2,2
Heron,Alder,2,15-Apr-2026 03:36:40,15-Apr-2026 03:37:40,60,3,3
Heron,Old Birch,1,15-Apr-2026 02:01:00,15-Apr-2026 02:03:00,120,2,2
"""
REPORTS = [STK, STK_FROM_THE_GROUND, GMAT, GMAT_BY_COLUMN, MATLAB, STK.replace(" ", "\u00a0")]


@pytest.mark.parametrize("text", REPORTS, ids=range(len(REPORTS)))
def test_a_report_is_windows_or_contacts(heard, text):
    found, said = heard(windows, text, duration_s=12)
    assert [one[:5] for one in found] == [(*one, 12) for one in RIGHT]
    assert "is each window's length" in said and "was not read" not in said
    assert heard(contacts, text)[0] == RIGHT


def test_brahes_json(heard):
    window = {
        "contact_number": 1,
        "window_open": "2026-04-15T02:01:00.000Z",
        "window_close": "2026-04-15T02:03:00.000Z",
        "duration_sec": 120.0,
        "properties": {"elevation_max": 41.5},
    }
    place = {"latitude_deg": 61.5, "longitude_deg": 9.25}
    text = json.dumps({"satellite": {"name": "Heron"}, "location": place, "windows": [window]})
    right = "Heron", "lat 61.5 lon 9.25", 7260, 7380
    assert heard(contacts, text) == ([right], "")
    assert heard(windows, text, duration_s=12)[0][0][:5] == (*right, 12)


@pytest.mark.parametrize(
    "text, cause",
    [
        (GMAT.replace("events : 2", "events : 3"), "line 9: it states 3 events, and 2 stand"),
        (STK.replace("           120.000", ""), "line 20: it has 3 cells under 4 headers"),
        (STK.replace("Target-Cedar", "Satellite-Egret"), "between satellites"),
        (STK.replace("-To-Target", ", Satellite-Egret-Sensor-Eye-To-Target"), "a sensor 'Eye'"),
        (STK.replace("(UTCG)", "(LCLG)"), "zone or unit in 'Start Time .LCLG.' is not known"),
        (GMAT.replace("Target:", "Spacecraft:"), "an eclipse report"),
        (STK.replace("Start Time", "Begin", 1), "line 9: it has times, but no header"),
    ],
    ids=range(7),
)
def test_reports_that_are_refused(heard, text, cause):
    with pytest.raises(sssp.InputError, match=cause):
        heard(windows, text)


STAMP = f"{'2 Feb 2027 09:15:00':>80}\n"
HEADER = "Access        Start Time (UTCG)           Stop Time (UTCG)        Duration (sec)\n"


def access(hour):
    return f"15 Apr 2026 {hour:02}:00:00.000    15 Apr 2026 {hour:02}:05:00.000       300.000\n"


def report(paths, *headings, first_hour=1, style="Access Summary Report"):
    """Each block has one access, an hour after that of the block before."""
    blocks = [
        f"{heading}\n{'-' * len(heading)}\n{HEADER}------    ------\n     1    {access(hour)}\n"
        f"Min Duration    1    {access(hour)}Total Duration        300.000\n"
        for hour, heading in enumerate(headings, first_hour)
    ]
    return f"{STAMP}{paths}:  {style}\n\n\n" + "\n".join(blocks)


def deck(path, *names, first_hour=1):
    rows = [f"{name}    {access(hour)}" for hour, name in enumerate(names, first_hour)]
    return f"{STAMP}{path}\n\n\n{HEADER.replace('Access', ' Name')}-----    ---\n{''.join(rows)}"


@pytest.fixture
def pairs(heard):
    """Each window's satellite, place and hour, and the warnings that are about the report."""

    def read(text):
        found, said = heard(windows, text, duration_s=10, columns={"duration_s": ""})
        return [(one.satellite, one.id, one.open_s / 3600) for one in found], said

    return read


HERONS = ", ".join(f"Satellite-Heron_{n}" for n in range(8000))


def test_a_title_may_list_thousands_of_satellites(pairs):
    text = report(f"Target-Alder-To-{HERONS}", "Alder-To-Heron_0", "Alder-To-Heron_7999")
    assert pairs(text) == ([("Heron_0", "Alder", 1), ("Heron_7999", "Alder", 2)], "")


@pytest.mark.parametrize(
    "paths, headings",
    [
        (
            "AreaTarget-Alder-To-Satellite-Heron-Radar-Sar, Satellite-Ibis",
            ["Alder-To-Sar", "Alder-To-Ibis"],
        ),
        (
            "Satellite-Heron-Radar-Sar, Satellite-Ibis-To-AreaTarget-Alder",
            ["Sar-To-Alder", "Ibis-To-Alder"],
        ),
    ],
)
def test_a_title_may_be_wrapped_anywhere(pairs, paths, headings):
    text = report(paths, *headings)
    for cut in range(len(STAMP) + 20, text.index("Report")):
        wrapped = f"{text[:cut]}\n{text[cut:]}"
        assert pairs(wrapped) == ([("Heron", "Alder", 1), ("Ibis", "Alder", 2)], ""), wrapped


@pytest.mark.parametrize("child", ["Sensor", "Radar", "Antenna", "Transmitter", "Receiver"])
def test_a_child_stands_for_its_parent(pairs, child):
    paths = f"Satellite-Heron-{child}-Up-To-Facility-North-{child}-Down"
    assert pairs(report(paths, "Up-To-Down")) == ([("Heron", "North", 1)], "")


@pytest.mark.parametrize(
    "paths, heading, satellite, place",
    [
        ("Place-A-To-Satellite-Heron-Sensor-Mount-Antenna-Dish", "A-To-Dish", "Heron", "A"),
        ("Place-A-To-Satellite-Heron-Radar-1", "A-To-Heron-Radar-1", "Heron-Radar-1", "A"),
        ("Place-A-To-Satellite-Heron-Sensor-Radar-1", "A-To-Radar-1", "Heron", "A"),
        ("Place-Road-To-Rome-To-Satellite-Heron", "Road-To-Rome-To-Heron", "Heron", "Road-To-Rome"),
        (
            "Target-Target-1-To-Satellite-Satellite-2",
            "Target-1-To-Satellite-2",
            "Satellite-2",
            "Target-1",
        ),
        ("Target-Alder-To-Satellite-Heron", "Heron-To-Alder", "Heron", "Alder"),
    ],
)
def test_names_that_look_like_paths(pairs, paths, heading, satellite, place):
    assert pairs(report(paths, heading)) == ([(satellite, place, 1)], "")


def test_children_of_one_name_are_told_apart_by_their_order(pairs):
    radars = "Target-Alder-To-Satellite-Heron-Radar-Sar, Satellite-Ibis-Radar-Sar"
    found, said = pairs(report(radars, "Alder-To-Sar", "Alder-To-Sar"))
    assert found == [("Heron", "Alder", 1), ("Ibis", "Alder", 2)]
    assert "called 'Sar', so their blocks are read in the title's order" in said

    dishes = "Satellite-Heron-To-Facility-North-Sensor-Dish, Facility-South-Sensor-Dish"
    text = report(dishes, "Heron-To-Dish", "Heron-To-Dish")
    assert pairs(text)[0] == [("Heron", "North", 1), ("Heron", "South", 2)]

    text = report(dishes, "Heron-To-Dish").replace("\n\n\n", "\n\nHeron-To-Dish\nNo Access Found\n")
    assert pairs(text)[0] == [("Heron", "South", 1)]


@pytest.mark.parametrize("between", ["", "\ufeff", "\x1a", "Educational Use Only\n"])
def test_joined_reports_each_go_by_their_own_title(pairs, between):
    first = report("Target-Alder-To-Satellite-Heron-Radar-Sar", "Alder-To-Sar")
    second = report("Satellite-Ibis-Radar-Sar-To-Target-Birch", "Sar-To-Birch", first_hour=2)
    assert pairs(first + between + second) == ([("Heron", "Alder", 1), ("Ibis", "Birch", 2)], "")


def test_deck_access(pairs):
    text = deck("Place-Alder", "00124", "70012") + deck("Facility-North-Sensor-Dish", "00124")
    assert pairs(text) == (
        [("00124", "Alder", 1), ("70012", "Alder", 2), ("00124", "North", 1)],
        "",
    )
    found, said = pairs(deck("Satellite-Heron-Sensor-Eye", "Old Birch"))
    assert found == [("Heron", "Old Birch", 1)] and "are read as places" in said


ONE_PAIR = "Target-Alder-To-Satellite-Heron"
TWO_SENSORS = f"{ONE_PAIR}-Sensor-Eye, Satellite-Heron-Sensor-Ear"


@pytest.mark.parametrize(
    "text, warning",
    [
        (report(TWO_SENSORS, "Alder-To-Eye", "Alder-To-Ear"), "are read as those of 'Heron'"),
        (report(ONE_PAIR, "Alder-To-Heron", "Alder-To-Heron"), "one pair: 'Alder-To-Heron'"),
        (report(ONE_PAIR, "Birch-To-Heron"), "not in the title, and read as a place: 'Birch'"),
        (report(ONE_PAIR, "Alder-To-Heron", style="Mine"), "report 'Mine' are read as accesses"),
        (report("Place-A-To-Aircraft-Heron", "A-To-Heron"), "as a satellite: 'Aircraft-Heron'"),
    ],
    ids=range(5),
)
def test_what_is_ambiguous_is_named(pairs, text, warning):
    found, said = pairs(text)
    assert {satellite for satellite, _, _ in found} == {"Heron"} and warning in said


DISHES = "Facility-North-Antenna-Dish, Facility-South-Antenna-Dish"
RADARS = "Satellite-Heron-Radar-Sar, Satellite-Ibis-Radar-Sar"
LIGHTING = f"{STAMP}Satellite-Heron:  Lighting Times\n{HEADER}  1    {access(5)}"


@pytest.mark.parametrize(
    "text, cause",
    [
        (report(f"Satellite-Heron-To-{DISHES}", "Heron-To-Dish"), "line 5: .* an antenna 'Dish'"),
        (report(f"{RADARS}-To-{DISHES}", *["Sar-To-Dish"] * 4), "a radar 'Sar', which could be"),
        (report(f"{ONE_PAIR}, Place-North", "Alder-To-North"), "pairs 'Place-North' with a place"),
        (report(ONE_PAIR, "Alder-To-Heron", style="Access Gaps"), "does not list accesses"),
        (report(ONE_PAIR, "Alder-To-Heron") + LIGHTING, "line 15: no heading such as"),
        (report(f"{ONE_PAIR}, Satellite-Ibis", ""), "no heading such as"),
        (report(ONE_PAIR) + "Alder-To-Heron\nNo Access Found\n", "found no access"),
        (deck("Satellite-Heron", "70011"), "deck access report is between satellites"),
        (deck("Place-Alder", "70011") + "See below\n" + f"70012    {access(2)}", "line 9: it has"),
    ],
    ids=range(9),
)
def test_stk_reports_that_cannot_be_read_for_sure(pairs, text, cause):
    with pytest.raises(sssp.InputError, match=cause):
        pairs(text)
