"""Finding the next decision of an episode: which satellite makes it, and among what candidates."""

from numpy import ndarray

from ...engine.kernels.serving import is_admissible, is_served
from ...engine.kernels.spacing import earliest_spaced
from ...engine.kernels.state import State
from ...engine.kernels.tables import FAR, Tables
from ...engine.kernels.turns import earliest_after
from ...fleet.rules.spans import NONE
from ...jit import helper, inlined, kernel
from .features import compute_features
from .state import CLEAR, TRIED, EpisodeState, attempt_image, reset, reveal_clouds, stores_allow

#: With this choice, the satellite waits.
NO_CANDIDATE = -1


@inlined
def _first_start(t: Tables, plan: State, episode: EpisodeState, span: int, now: int) -> int:
    """Return the first start from now on that can follow both histories, or NONE."""
    satellite = t.spans[span].satellite
    tried, clear = episode.last_images[satellite, TRIED], episode.last_images[satellite, CLEAR]
    start = earliest_spaced(t, plan, tried.span, tried.start, span, now)
    while start != NONE and tried.span != clear.span:
        after_clear = earliest_after(t, clear.span, clear.start, span, start)
        if after_clear in (start, NONE):
            return after_clear
        start = earliest_spaced(t, plan, tried.span, tried.start, span, after_clear)
    return start


@helper
def _list_candidates(t: Tables, plan: State, episode: EpisodeState) -> int:
    """List what can start within the longest turn and one wait from now. Returns how many."""
    satellite, now = episode.decision[0].satellite, episode.decision[0].now
    sat, sat_state = t.satellites[satellite], episode.satellites[satellite]
    until = now + sat.reach + episode.wait_ticks
    while sat_state.first_open < sat.end and t.spans[sat_state.first_open].last < now:
        sat_state.first_open += 1
    count = 0
    for span in range(sat_state.first_open, sat.end):
        row, span_state = t.spans[span], episode.spans[span]
        if row.opens > until:
            break
        if row.last < now or is_served(plan, row.request):
            continue
        if span_state.known > now or span_state.is_tried or not is_admissible(t, plan, span):
            continue
        start = _first_start(t, plan, episode, span, now)
        if start != NONE and start <= until and stores_allow(t, episode, span, start):
            episode.candidates[count].span, episode.candidates[count].start = span, start
            count += 1
    return count


@inlined
def _next_chance(t: Tables, plan: State, episode: EpisodeState, span: int, now: int) -> int:
    """Return when a span that is no candidate now may become one; FAR if it never can."""
    row, span_state = t.spans[span], episode.spans[span]
    soonest = max(row.opens, span_state.known)
    server = plan.server[row.request]
    if server != NONE:  # the request is open again only if its pending image proves cloudy
        other = episode.satellites[t.spans[server].satellite]
        soonest = max(soonest, other.clock) if other.pending == server else FAR
    if soonest <= now:
        soonest = now + episode.wait_ticks
    return FAR if span_state.is_tried or soonest > row.last else soonest


@helper
def _advance_time(t: Tables, plan: State, episode: EpisodeState) -> None:
    """Go to the earliest of the satellites' clocks, and reveal the images that end by then."""
    decision = episode.decision[0]
    decision.now = FAR
    for satellite in range(len(t.satellites)):
        if episode.satellites[satellite].clock < decision.now:
            decision.now, decision.satellite = episode.satellites[satellite].clock, satellite
    for satellite in range(len(t.satellites)):
        sat_state = episode.satellites[satellite]
        if sat_state.pending != NONE and sat_state.clock <= decision.now:
            reveal_clouds(t, plan, episode, satellite)


@helper
def _find_decision(t: Tables, plan: State, episode: EpisodeState) -> None:
    """Go on until some satellite has a candidate. If none ever has, the episode is done."""
    decision = episode.decision[0]
    decision.candidate_count = 0
    while decision.candidate_count == 0:
        _advance_time(t, plan, episode)
        if decision.now == FAR:
            return
        decision.candidate_count = _list_candidates(t, plan, episode)
        if decision.candidate_count == 0:  # the satellite idles until it may next have one
            sat_state = episode.satellites[decision.satellite]
            soonest = FAR
            for span in range(sat_state.first_open, t.satellites[decision.satellite].end):
                if t.spans[span].opens >= soonest:
                    break
                soonest = min(soonest, _next_chance(t, plan, episode, span, decision.now))
            sat_state.clock = soonest


@helper
def apply_choice(t: Tables, plan: State, episode: EpisodeState, choice: int) -> None:
    if choice == NO_CANDIDATE:
        episode.satellites[episode.decision[0].satellite].clock += episode.wait_ticks
    else:
        image = episode.candidates[choice]
        attempt_image(t, plan, episode, image.span, image.start)
    _find_decision(t, plan, episode)


@kernel
def begin_episode(t: Tables, plan: State, episode: EpisodeState, now: int, wanted: ndarray) -> None:
    reset(t, plan, episode, now)
    _find_decision(t, plan, episode)
    compute_features(t, plan, episode, wanted)


@kernel
def step(t: Tables, plan: State, episode: EpisodeState, choice: int, wanted: ndarray) -> None:
    apply_choice(t, plan, episode, choice)
    compute_features(t, plan, episode, wanted)
