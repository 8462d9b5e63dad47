"""The features of a decision's candidates. docs/episodes.md defines each of them."""

import numpy as np

from ...engine.kernels.levels import run_flows
from ...engine.kernels.serving import added_bonus, worth
from ...engine.kernels.state import State
from ...engine.kernels.tables import Tables
from ...engine.kernels.turns import earliest_after, least_gap, setup_s
from ...fleet.rules.spans import NONE
from ...jit import helper, inlined
from .feature_names import CHANCE, DURATION, ENERGY, LATER, MEMORY, NEXT, SLACK, TURN, WAIT, WEIGHT
from .state import TRIED, EpisodeState, flow_at


@inlined
def _count_later(t: Tables, episode: EpisodeState, span: int, start: int) -> int:
    """Count the request's other known, untried spans that have a start after this image."""
    request = t.spans[span].request
    end = start + t.spans[span].duration
    count = 0
    for k in range(t.request_begin[request], t.request_begin[request + 1]):
        other = t.by_request[k]
        is_known = episode.spans[other].known <= episode.decision[0].now
        is_open = is_known and not episode.spans[other].is_tried
        if is_open and other != span and t.spans[other].last >= end:
            count += 1
    return count


@helper
def _budget_left(t: Tables, plan: State, span: int) -> float:
    least = 1.0
    for k in range(t.budget_rows.shape[1]):
        cap = t.budget_rows[span, k]
        if cap != NONE and t.caps[cap] > 0:
            least = min(least, 1 - plan.spent[cap] / t.caps[cap])
    return least


@helper
def _store_left(t: Tables, episode: EpisodeState, feature: int) -> float:
    """Return the share of its capacity that the satellite's ENERGY or MEMORY has now."""
    decision = episode.decision[0]
    sat = t.satellites[decision.satellite]
    last = episode.last_images[decision.satellite, TRIED]
    for store in range(sat.stores_begin, sat.stores_end):
        if episode.store_features[store] == feature and t.stores[store].capacity > 0:
            free_s = (last.start + t.spans[last.span].duration) * t.step_s
            flow, level = flow_at(t, store, free_s), episode.levels[store, TRIED]
            _, level, _, _ = run_flows(t, store, flow, level, free_s, decision.now * t.step_s, 0.0)
            return level / t.stores[store].capacity
    return 1.0


@inlined
def _feature_of(t: Tables, plan: State, episode: EpisodeState, feature: int, k: int) -> float:
    span, start = episode.candidates[k].span, episode.candidates[k].start
    if feature == WEIGHT:
        own = worth(t, span, start)
        coverage = t.spans[span].coverage
        return own if coverage == NONE else own + added_bonus(t, plan, coverage, own)
    if feature == CHANCE:
        return episode.spans[span].chance
    if feature == DURATION:
        return t.spans[span].duration * t.step_s
    if feature == WAIT:
        return (start - episode.decision[0].now) * t.step_s
    if feature == TURN:
        last = episode.last_images[episode.decision[0].satellite, TRIED]
        return setup_s(t, last.span, last.start, span, start)
    if feature == SLACK:
        return (t.spans[span].last - start) * t.step_s
    if feature == LATER:
        return float(_count_later(t, episode, span, start))
    return _budget_left(t, plan, span)


@inlined
def _next_rate(t: Tables, episode: EpisodeState, span: int, start: int) -> float:
    """Return the most expected weight a second that another candidate could earn straight after."""
    end = start + t.spans[span].duration
    best = 0.0
    for k in range(episode.decision[0].candidate_count):
        other = episode.candidates[k].span
        row = t.spans[other]
        expected = episode.features[WEIGHT, k] * episode.spans[other].chance
        least_ticks = least_gap(t, span, other) + row.duration
        if row.request == t.spans[span].request or expected <= best * least_ticks:
            continue
        follows_at = earliest_after(t, span, start, other, 0)
        if follows_at != NONE:
            best = max(best, expected / max(1, follows_at + row.duration - end))
    return best / t.step_s


@helper
def _compute_feature(t: Tables, plan: State, episode: EpisodeState, feature: int) -> None:
    candidates, features = episode.candidates, episode.features
    count = episode.decision[0].candidate_count
    if feature in (ENERGY, MEMORY):
        left = _store_left(t, episode, feature)
        for k in range(count):
            features[feature, k] = left
    elif feature == NEXT:
        for k in range(count):
            features[feature, k] = _next_rate(t, episode, candidates[k].span, candidates[k].start)
    else:
        for k in range(count):
            features[feature, k] = _feature_of(t, plan, episode, feature, k)


@helper
def compute_features(t: Tables, plan: State, episode: EpisodeState, wanted: np.ndarray) -> None:
    """`wanted` must be in rising order, so that WEIGHT comes before NEXT, which reads it."""
    for feature in wanted:
        if feature == NEXT and wanted[0] != WEIGHT:
            _compute_feature(t, plan, episode, WEIGHT)
        _compute_feature(t, plan, episode, feature)
