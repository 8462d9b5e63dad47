"""The two decoders in plain Python, for one satellite. They read the kernels' tables, as lists."""

from bisect import bisect_left
from math import sqrt

from sssp_deap.engine.editor import PlanEditor
from sssp_deap.engine.labelling import Blocks
from sssp_deap.engine.tables.problem_data import problem_data


class PlainDecoders:
    """Each gives a plan as a sorted list of (start, request)."""

    def __init__(self, instance):
        editor = PlanEditor(problem_data(instance))
        t, self.time_price = editor.t, editor.time_price
        (sat,), spans = t.satellites, t.spans[: t.span_count]
        self.first, self.last, self.opens, self.duration, self.request, self.weight = (
            spans[name].tolist() for name in "first last opens duration request weight".split()
        )
        self.pose_at, self.poses = (spans["pose_at"] - spans["opens"]).tolist(), t.poses.tolist()
        self.least, self.reach = sat["least"].item(), sat["reach"].item()
        self.closing, self.curve_scale = sat["closing"].item(), sat["curve_scale"].item()
        self.turnable = t.turnable[sat["turnable_at"] :].tolist()
        self.curve_s, self.lane = t.curves_s[0].tolist(), Blocks(t).of_span.tolist()
        self.spans_of = [[] for _ in instance.ids]
        for span in t.by_request.tolist():
            self.spans_of[self.request[span]].append(span)

    def distance(self, a, end, b, start):
        after = self.poses[self.pose_at[b] + start]
        if a is None:
            return after[3]
        before = self.poses[self.pose_at[a] + end]
        return abs(after[0] - before[0]) + abs(after[1] - before[1])

    def delay(self, a, end, b, start):
        if start - end >= self.reach:
            return 0
        short = self.distance(a, end, b, start) - self.turnable[start - end]
        return 0 if short <= 0 else min(1 + int(short / self.closing), self.reach - start + end)

    def earliest(self, a, start_a, b, not_before=0):
        end = 0 if a is None else start_a + self.duration[a]
        start, last = max(not_before, self.first[b], end + self.least), self.last[b]
        while start <= last:
            if not (delay := self.delay(a, end, b, start)):
                return start
            start += delay
        return None

    def latest(self, a, b, start_b):
        duration = self.duration[a]
        start = min(self.last[a], start_b - self.least - duration)
        while start >= self.first[a] and (delay := self.delay(a, start + duration, b, start_b)):
            start -= delay
        return start

    def setup_s(self, a, start_a, b, start_b):
        end = 0 if a is None else start_a + self.duration[a]
        entry = int(sqrt(self.distance(a, end, b, start_b)) * self.curve_scale)
        return self.curve_s[min(entry, len(self.curve_s) - 1)]

    def append(self, order):
        ends, plan = [(None, 0)] * (self.lane[-1] + 1), []
        for request in order:
            for span in self.spans_of[request]:
                before, before_start = ends[self.lane[span]]
                if before_start < self.last[span]:
                    start = self.earliest(before, before_start, span)
                    if start is not None:
                        ends[self.lane[span]] = span, start
                        plan.append((start, request))
                        break
        return sorted(plan)

    def insert(self, order):
        lines = [([None], [0], [0]) for _ in range(self.lane[-1] + 1)]
        for request in order:
            spans = self.spans_of[request]
            places = [one for span in spans for one in self.places(lines[self.lane[span]], span)]
            if places:
                _, span, at, start = max(places, key=lambda one: one[0])
                self.place(lines[self.lane[span]], span, at, start)
        visits = (one for spans, starts, _ in lines for one in zip(starts, spans, strict=True))
        return [(start, self.request[span]) for start, span in visits if span is not None]

    def places(self, line, span):
        """Merit, span, position and start, wherever it fits."""
        spans, starts, latest = line
        first, duration = self.first[span], self.duration[span]
        for at in range(bisect_left(latest, first + duration + self.least, 1), len(spans) + 1):
            before, before_start = spans[at - 1], starts[at - 1]
            ready = 0 if before is None else before_start + self.duration[before] + self.least
            if ready > self.last[span]:
                return
            has_next = at < len(spans)
            if has_next and max(ready, first) + duration + self.least > latest[at]:
                continue
            start = self.earliest(before, before_start, span)
            if start is None or has_next and start + duration + self.least > latest[at]:
                continue
            turning_s = self.setup_s(before, before_start, span, start)
            if has_next:
                pushed = self.earliest(span, start, spans[at], starts[at])
                if pushed is None or pushed > latest[at]:
                    continue
                old_s = self.setup_s(before, before_start, spans[at], starts[at])
                turning_s += self.setup_s(span, start, spans[at], pushed) - old_s
            yield self.weight[span] - self.time_price * (turning_s + duration), span, at, start

    def place(self, line, span, at, start):
        spans, starts, latest = line
        for column, value in zip(line, (span, start, None), strict=True):
            column.insert(at, value)
        for k in range(at + 1, len(spans)):
            if (moved := self.earliest(spans[k - 1], starts[k - 1], spans[k], starts[k])) == starts[
                k
            ]:
                break
            starts[k] = moved
        for k in range(at, 0, -1):
            limit = self.last[spans[k]]
            if k + 1 < len(spans):
                limit = max(self.latest(spans[k], spans[k + 1], latest[k + 1]), starts[k])
            if limit == latest[k]:
                break
            latest[k] = limit
