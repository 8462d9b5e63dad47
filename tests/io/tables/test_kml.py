"""What a placemark takes from its folder, and when its height counts."""

import sssp_deap as sssp


def placemark(name, inside=""):
    point = "<Point><coordinates>2,1,8000</coordinates></Point>"
    return f"<Placemark><name>{name}</name>{inside}{point}</Placemark>"


def test_kml_inherits_times_and_clamps_heights(heard):
    def until(day):
        return f"<TimeSpan><end>2026-04-{day}T00:00:00Z</end></TimeSpan>"

    folder = f"<Folder>{placemark('a')}{placemark('b', until(11))}{until(12)}</Folder>"
    text = f"<kml><Document>{until(13)}{folder}{placemark('c')}</Document></kml>"
    found, said = heard(sssp.read_targets, text)
    assert [(one.due.day, one.altitude_m) for one in found] == [(12, 0), (11, 0), (13, 0)]
    assert "altitudeMode" in said
