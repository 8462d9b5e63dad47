"""How much of a day's weight a Walker constellation serves, by its size and its planes."""

from common import arguments, show

import sssp_deap as sssp

quick, out = arguments(__file__, __doc__)
DAY = sssp.load("city-50" if quick else "world-2000")


def constellation(satellites, planes):
    """Three hours of the day, by satellites with the suite's own rules."""
    orbits = sssp.walker(
        satellites,
        planes,
        planes - 1,
        altitude_km=600,
        inclination_deg=97.8,
        epoch=DAY.start,
        spread_deg=180,
    )
    rules = DAY.spacecraft[0].satellite
    members = [sssp.Spacecraft(orbit, rules) for orbit in orbits]
    return DAY.replace(spacecraft=members, hours=24 if quick else 3)


grid = {"satellites": [3, 6] if quick else [3, 6, 12, 18, 24], "planes": [3] if quick else [1, 3]}
budget = (
    {"seeds": 1, "time_limit_s": 0.05, "workers": 1} if quick else {"seeds": 2, "time_limit_s": 3}
)
study = sssp.sweep(constellation, ["plan", "greedy"], grid=grid, out=out / "study", **budget)
shares = study.runs.pivot_table("WCR", ["planes", "algorithm"], "satellites", "median")
show("Median share of the weight that is served (%)", 100 * shares)
if not quick:
    print(sssp.report(study))
