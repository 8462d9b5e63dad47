import dataclasses
import typing

from sssp_deap.model.outcome import Outcome, RunStats


def test_run_stats_has_the_fields_of_an_outcome():
    fields = {field.name: field.type for field in dataclasses.fields(Outcome)}
    assert typing.get_type_hints(RunStats) == fields
