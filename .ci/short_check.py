"""A little of everything that leans on another package. It writes into the current folder."""

import struct
import sys
import zipfile
from pathlib import Path

import numpy as np
import pyogrio.raw

import sssp_deap as sssp


def fronts_with_repeated_points():
    front = sssp.pareto(sssp.load("formosat2-a"), seed=1, max_evaluations=5000)
    assert 0 <= front.gap < 0.5


def a_sweep_on_two_processes_and_its_report():
    options = {"seeds": 3, "max_evaluations": 300, "workers": 2, "out": "short-check"}
    study = sssp.sweep(["formosat2-a", "formosat2-b"], ["tcdga", "uda"], **options)
    assert study.runs.gap.notna().sum() == 12
    assert sssp.report(study).exists()


def a_fleet_and_its_figure():
    plan = sssp.plan(sssp.load("east-asia-fleet"), seed=1, max_generations=2, workers=1)
    assert plan.gap < 0.05
    sssp.plotting.plot_fleet_map(plan).figure.savefig("plan.png")


def a_zipped_shapefile():
    point = np.array([struct.pack("<BIdd", 1, 1, 121.5, 25)], object)
    pyogrio.raw.write(
        "a.shp", point, [np.array([7])], ["id"], geometry_type="Point", crs="EPSG:4326"
    )
    with zipfile.ZipFile("a.zip", "w") as archive:
        for part in Path().glob("a.[sdp]*"):
            archive.write(part, f"towns/{part}")
    assert sssp.read_targets("a.zip") == [sssp.Target("7", 25, 121.5)]


if __name__ == "__main__":
    fronts_with_repeated_points()
    a_sweep_on_two_processes_and_its_report()
    a_fleet_and_its_figure()
    a_zipped_shapefile()
    print("the short check passed", file=sys.stderr)
