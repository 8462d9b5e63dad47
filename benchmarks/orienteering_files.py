"""Orienteering with time windows as an Instance: a route is a satellite, a distance a setup."""

import numpy as np
from common import DATA

import sssp_deap as sssp

#: By file and number of routes. The first five are optima of Righini and Salani, and the planner
#: proves the sixth. The rest are from github.com/Bottlecapless/Toptw, which cites no source.
BEST_KNOWN = {
    ("r107", 1): 299,
    ("rc108", 1): 298,
    ("pr03", 1): 394,
    ("pr05", 1): 595,
    ("pr09", 1): 493,
    ("r201", 1): 797,
    ("pr15", 1): 708,
    ("pr20", 1): 667,
    ("pr05", 3): 1500,
    ("pr20", 4): 2115,
}


def orienteering(name, routes):
    """Distances are rounded down to a tick: 0.01 in Cordeau's files, and 0.1 in Solomon's."""
    ticks = 100 if name.startswith("pr") else 10
    lines = (DATA / "outside" / "orienteering" / f"{name}.txt").read_text().splitlines()
    rows = [line.split() for line in lines[2:] if line.strip()]
    x, y, service, profit, opens, closes = np.array([row[1:5] + row[-2:] for row in rows], float).T
    distance = np.floor(np.hypot(x - x[:, None], y - y[:, None]) * ticks + 1e-9)
    service, opens, closes = (np.rint(one * ticks) for one in (service, opens, closes))
    last_end = np.minimum(closes + service, closes[0] - distance[0])  # so as to be back in time
    ids = [row[0] for row in rows]
    windows = [
        sssp.Window(f"route {route}", ids[n], opens[n], last_end[n], service[n], profit[n])
        for route in range(routes)
        for n in range(1, len(rows))
        if opens[n] + service[n] <= last_end[n]
    ]
    setup = sssp.MatrixSetup(ids[1:], distance[1:, 1:], first_s=distance[0, 1:])
    return sssp.Instance(windows, setup, name=f"{name}-{routes}")
