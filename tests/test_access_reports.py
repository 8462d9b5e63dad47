"""Reports in the layouts of STK, GMAT, MATLAB and brahe, with made-up names and times."""

import json

import pytest
from table_kinds import contacts, windows

import sssp_deap as sssp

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
