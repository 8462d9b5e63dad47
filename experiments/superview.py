"""Plan real SuperView-1 windows: python experiments/superview.py FOLDER

The folder has "Imaging VTWs data.csv" and "Downlink VTWs data.csv", of github.com/duyonghao15/NOPT.
That set withholds its capacities, so the figures below are assumptions, and no published result
can be compared.
"""

import argparse
import csv
from pathlib import Path

import numpy as np

import sssp_deap as sssp

#: Assumed: each memory holds this much and starts empty, a station needs this long between two
#: satellites, a turn's angle is roll plus pitch, and energy sets no limit.
CAPACITY_GB, STATION_TURN_S = 500, 60
#: From the set: degrees, and the seconds that they take.
TURNS = [(5, 12), (10, 16), (20, 20), (30, 25), (60, 37), (90, 50), (120, 62)]


def rows_of(path):
    with open(path, encoding="utf-8-sig", newline="") as file:
        return list(csv.DictReader(file))


def angles(text, duration_s):
    """The set has an angle for each start. The last slope carries on to the window's end."""
    values = np.array(text.strip(";").split(";"), float)
    slope = values[-1] - values[-2] if len(values) > 1 else 0
    return np.r_[values, values[-1] + slope * np.arange(1, duration_s + 1)]


def window_of(row):
    duration_s = int(row["Duration"])
    roll, pitch = (angles(row[f"{axis}AngleList"], duration_s) for axis in ("Roll", "Pitch"))
    times_s = int(row["WinBeginTime"]), int(row["WinEndTime"]), duration_s
    return sssp.Window(
        row["SatelliteID"], row["TaskID"], *times_s, float(row["Priority"]), roll, pitch
    )


def instance_of(folder, capacity_gb):
    images = rows_of(folder / "Imaging VTWs data.csv")
    speeds = {(row["SatelliteID"], row["WriteSpeed"], row["RecordRatio"]) for row in images}
    memory = {
        satellite: sssp.Memory(capacity_gb, 0, float(speed), float(speed) / float(ratio))
        for satellite, speed, ratio in speeds
    }
    if len(memory) < len(speeds):
        raise sssp.InputError(f"{folder}: a satellite writes or sends at more than one speed")
    contacts = [
        (row["SatelliteID"], row["StationID"], int(row["WinBeginTime"]), int(row["WinEndTime"]))
        for row in rows_of(folder / "Downlink VTWs data.csv")
    ]
    return sssp.Instance(
        map(window_of, images),
        sssp.AngleSetup(TURNS),
        name=folder.name,
        memory=memory,
        contact_windows=contacts,
        station_turn_s=STATION_TURN_S,
    )


parser = argparse.ArgumentParser(description=__doc__)
parser.add_argument("folder", type=Path)
parser.add_argument("--capacity", type=float, default=CAPACITY_GB, help="of each memory, in GB")
parser.add_argument("--time-limit", type=float, default=10)
args = parser.parse_args()
print(
    f"Assumed: {args.capacity:g} GB on each satellite, and {STATION_TURN_S} s to turn a station\n"
)
print(sssp.plan(instance_of(args.folder, args.capacity), seed=1, time_limit_s=args.time_limit))
