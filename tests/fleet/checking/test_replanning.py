"""What `after` fixes, gives up and refuses. No search runs here."""

from datetime import UTC, datetime
from types import SimpleNamespace

import pytest

import sssp_deap as sssp
from sssp_deap.fleet.checking.replanning import check_least_plan, promise_if_better
from sssp_deap.fleet.rules.downlink import contact_tuple, with_contacts
from tests.fleet.checking.verdicts import broken, scores
from tests.support.simple_passes import IS_UNDER_MUTMUT

pytestmark = pytest.mark.filterwarnings("error::UserWarning")
A, B, C, D = (("S", name, 20 * n, 20 * n + 5) for n, name in enumerate("abcd"))
PAIR = sssp.Together(["a", "c"])


def day(**rules):
    windows = [sssp.Window(satellite, name, 0, 100, 5) for satellite in "SR" for name in "abcd"]
    return sssp.Instance(windows, **{"setup": sssp.ConstantSetup(0)} | rules)


def downlinked(*contact_windows, **rules):
    rules = {"memory": sssp.Memory(99, 0, 1, 1), "delivered_only": True} | rules
    return day(contact_windows=[("S", "x", *times_s) for times_s in contact_windows], **rules)


def sending(observations, *times_s):
    return with_contacts(observations, contact_tuple(("S", "x", *pair) for pair in times_s))


def giving_up():
    return pytest.warns(UserWarning, match="cannot be finished as promised")


@pytest.mark.parametrize(("now_s", "fixed"), [(0, 0), (20, 1), (20.5, 2), (100, 3)])
def test_an_observation_is_fixed_once_it_has_begun(now_s, fixed):
    past = day().after([A, B, C], now_s).past
    assert (past.fixed, past.promised) == ([A, B, C][:fixed], [A, B, C][fixed:])


@pytest.mark.parametrize("now", [-0.5, 100.5, float("nan"), None, "2026-04-14T00:01:41Z"])
def test_now_lies_within_the_horizon(now):
    with pytest.raises(sssp.InputError, match="from 0 to 100 s"):
        day(start="2026-04-14T00:00Z").after([], now)


@pytest.mark.parametrize(
    "now", [90, "2026-04-14T00:01:30Z", datetime(2026, 4, 14, 0, 1, 30, 0, UTC)]
)
def test_now_may_be_a_date(now):
    assert day(start="2026-04-14T00:00Z").after([], now).past.now_s == 90


def test_a_date_needs_a_problem_with_a_start():
    with pytest.raises(sssp.InputError, match="no UTC start"):
        day().after([], "2026-04-14T00:01:30Z")


def test_the_past_must_be_valid_but_the_promise_need_not_be():
    for plan, error in (
        ([A, ("R", *A[1:])], sssp.InputError),
        ([A, ("S", "b", 4, 9)], sssp.InfeasibleError),
    ):
        assert day().after(plan, 0).past.promised == plan
        with pytest.raises(error, match="the past (serves 'a' 2 times|is not valid: overlap)"):
            day().after(plan, 5)


def test_a_second_past_holds_the_first_and_keeps_its_losses():
    later = day().after([A, B], 10, lost=["R"])
    assert later.after([A], 10).past.lost == ("R",)
    assert later.after([A, C], 50, lost=["S", "R"]).past.lost == ("R", "S")
    with pytest.raises(sssp.InputError, match="already fixed up to 10 s"):
        later.after([A], 9.5)
    with pytest.raises(sssp.InfeasibleError, match="already fixed: past: a on S"):
        later.after([B], 50)


def test_one_lost_satellite_needs_no_list():
    instance = sssp.Instance([sssp.Window("SAT-1", "a", 0, 9, 5)])
    assert instance.after([], 1, lost="SAT-1").past.lost == ("SAT-1",)


def test_a_second_past_holds_the_contacts_of_the_first():
    later = downlinked((10, 90)).after(sending([A], (10, 15)), 20)
    assert later.after(sending([A], (10, 15)), 30).past.fixed_contacts == [("S", "x", 10, 15)]
    with pytest.raises(sssp.InfeasibleError, match="already fixed: past: the contact"):
        later.after(sending([A]), 30)


def test_a_plan_with_no_contacts_gets_some():
    assert downlinked((10, 90)).after([A], 20).past.contacts == (("S", "x", 10, 15),)


@pytest.mark.parametrize(
    ("now_s", "closes_s", "end_s"), [(20, 99, 30), (20, 29, 29), (20.5, 20, 20)]
)
def test_a_contact_under_way_ends_when_its_window_now_does(now_s, closes_s, end_s):
    others = [("S", "y", 0, 99), ("S", "x", 0, 9), ("S", "x", 11, 99)]
    outage = downlinked().replace(contact_windows=[("S", "x", 10, closes_s), *others])
    later = outage.after(sending([A], (10, 30)), now_s)
    assert later.past.fixed_contacts == [("S", "x", 10, end_s)]


@pytest.mark.parametrize(("now_s", "closes_s"), [(21, 20), (30, 29), (20, 9)])
def test_an_outage_cannot_undo_what_was_sent(now_s, closes_s):
    with pytest.raises(sssp.InfeasibleError, match="in no contact window"):
        downlinked((5, closes_s)).after(sending([A], (10, 30)), now_s)


def test_a_contact_that_has_not_begun_is_not_cut():
    later = downlinked((10, 20)).after(sending([A], (10, 30)), 10)
    assert later.past.contacts == (("S", "x", 10, 30),) and not later.past.fixed_contacts


@pytest.mark.parametrize(("now_s", "needed"), [(0, ()), (1, ("c",)), (40, ("c",)), (41, ())])
def test_a_together_that_has_begun_must_be_finished(now_s, needed):
    past = day(links=[PAIR]).after([A, B, C, D], now_s).past
    assert (past.needed, past.given_up) == (needed, ())


@pytest.mark.parametrize(
    ("plan", "lost", "rules"),
    [([A], [], {}), ([A, C], ["S"], {}), ([A, C], [], {"blackouts": [("S", "c", 40, 40)]})],
)
def test_a_together_that_cannot_be_finished_as_promised_is_given_up(plan, lost, rules):
    with giving_up() as caught:
        later = day(links=[PAIR], **rules).after(plan, 10, lost=lost)
    assert IS_UNDER_MUTMUT or caught[0].filename == __file__
    assert (later.past.needed, later.past.given_up) == ((), ("a", "c"))
    assert scores(later, [A])["weight"] == 0
    assert scores(later, [A, ("R", "c", 50, 55)])["weight"] == 2
    assert later.after([A], 20).past.given_up == ("a", "c")


def test_a_together_that_is_given_up_earns_only_if_it_keeps_its_rules():
    with giving_up():
        later = day(links=[sssp.Together(["a", "c"], "satellite")]).after([A], 10)
    assert scores(later, [A, ("R", "c", 50, 55)])["weight"] == 0


def test_only_the_together_that_fails_is_given_up():
    pairs = [PAIR, sssp.Together(["b", "d"])]
    with giving_up():
        later = downlinked((50, 55), (10, 30), links=pairs).after([A, B, C, D], 21)
    assert (later.past.needed, later.past.given_up) == (("c",), ("b", "d"))
    assert broken(later, [A, B], later.past.fixed_contacts) == [("together", "a", "c")]


def test_a_promised_detour_is_kept_if_it_is_the_only_way_to_finish():
    """The setup from `a` to `c` is too long, but not by way of `b`. Half a pair is left out."""
    matrix = sssp.MatrixSetup("abcde", [[0, 0, 99, 0, 0], *[[0] * 5] * 4])
    links = [PAIR, sssp.Together(["d", "e"])]
    later = day(setup=matrix, ids="abcde", links=links).after([A, B, C, D], 10)
    assert (later.past.needed, later.past.given_up) == (("b", "c"), ())


def test_the_promised_contacts_are_replaced_only_if_others_deliver_more():
    both = downlinked().replace(contact_windows=[("S", "x", 50, 55), ("R", "x", 50, 55)])
    to_r = (sssp.Contact("R", "x", 50, 55),)
    assert both.after(with_contacts([A], to_r), 10).past.contacts == (("S", "x", 50, 55),)
    heavier_on_s = both.replace(windows=[both.windows[0]._replace(weight=9), *both.windows[1:]])
    one_each = with_contacts([A, ("R", "b", 0, 5)], to_r)
    assert heavier_on_s.after(one_each, 10).past.contacts == to_r


def test_a_change_that_strands_a_needed_image_is_refused():
    later = downlinked((10, 15), (50, 55), links=[PAIR]).after([A, C], 20)
    with pytest.raises(sssp.InfeasibleError, match="'c' is needed to finish a pair"):
        check_least_plan(later.replace(contact_windows=later.contact_windows[:1]))


def test_a_plan_that_knows_of_a_loss_warns_if_it_is_forgotten():
    plan = SimpleNamespace(observations=[A], fleet=day().after([A], 10, lost="R"))
    assert day().after(plan, 20, lost="R").past.lost == ("R",)
    with pytest.warns(UserWarning, match="made with R lost") as caught:
        day().after(plan, 20)
    assert IS_UNDER_MUTMUT or caught[0].filename == __file__


def test_the_promise_is_returned_only_if_it_is_valid_and_heavier():
    promise = sending([A, B], (10, 15), (30, 35))
    later = downlinked((10, 90)).after(promise, 8)
    assert promise_if_better(later, 1.999) == promise
    assert promise_if_better(later, 2 - 1e-10) is None
    assert promise_if_better(later.replace(setup_s=16), 0) is None
    assert promise_if_better(later.replace(delivered_only=False), 0) is None
    assert promise_if_better(later.replace(past=None), 0) is None
