"""The instance of a fleet: its windows, its pointing and its batteries."""

import numpy as np
import pytest

import sssp_deap as sssp


@pytest.fixture(scope="module")
def fleet():
    stations = [sssp.Station("north", 64.8, -147.7)]
    return sssp.load("east-asia-fleet").replace(
        memory=sssp.Memory(6, 1, 0.1, 0.01), stations=stations
    )


def test_pointing_across_satellites(fleet):
    instance = fleet.instance
    windows = np.random.default_rng(0).permutation(len(instance.windows))
    start_s = instance.arrays.first_s[windows]
    together = instance.pointing(windows, start_s)
    for k, window in enumerate(windows.tolist()):
        alone = instance.pointing(window, start_s[k])
        for name in "roll_deg", "pitch_deg", "off_nadir_deg", "sight":
            assert getattr(together, name)[k] == pytest.approx(getattr(alone, name))
    assert len(set(instance.arrays.satellite)) > 1 and together.off_nadir_deg.max() < 46
    with pytest.raises(sssp.InputError, match="different satellites"):
        instance.setup_s(0, start_s[0], len(windows) - 1, start_s[0])
