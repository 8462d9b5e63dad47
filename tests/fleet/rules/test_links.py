"""Together, Apart and Coverage: what each refuses and earns."""

import pytest

import sssp_deap as sssp

pytestmark = pytest.mark.xdist_group("fleet")
W = sssp.Window


@pytest.fixture
def three():
    times = (0, 30), (900, 930)
    windows = [W(s, name, *own, 5, 10) for s in "AB" for name in "abc" for own in times]
    return sssp.Instance(windows, sssp.ConstantSetup(1))


def test_a_coverage_earns_by_its_curve(three):
    area = three.replace(links=[sssp.Coverage(["a", "b", "c"], [(0.5, 0.2)])])
    plan = [("A", name, 6 * n, 6 * n + 5) for n, name in enumerate("abc")]
    weights = [sssp.check(area, plan[:count]).scores["weight"] for count in range(4)]
    assert weights == pytest.approx([0, 4, 14, 30])
    assert [row["weight"] for row in sssp.make_result(area, plan[:2]).schedule] == [7, 7]


@pytest.mark.parametrize(
    ("make", "fault"),
    [
        (lambda: [sssp.Together("ab")], "a list of requests' ids"),
        (lambda: [sssp.Together(["a", "a"])], "stands twice"),
        (lambda: [sssp.Together(["a", "b"], ["orbit"])], "satellite"),
        (lambda: [sssp.Apart(["a", "b"], -1)], "least_s"),
        (lambda: [sssp.Coverage(["a"], [(0.5, 0.6), (0.7, 0.4)])], "must not fall"),
        (lambda: [sssp.Apart(["a", "z"], 1)], r"link 1, Apart\(a, z\): there is no request 'z'"),
        (lambda: [sssp.Apart(["a", "b"], 1), sssp.Apart(["b", "c"], 1)], "one link of a kind"),
        (lambda: [("a", "b")], "must be Together, Apart or Coverage"),
    ],
)
def test_a_bad_link_is_refused(three, make, fault):
    with pytest.raises(sssp.InputError, match=fault):
        three.replace(links=make())
