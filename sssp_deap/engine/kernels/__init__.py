"""The functions that Numba compiles. They work on arrays, and know no orbits or setup formulas.

They share these words:

- `t` is the problem's `Tables`, and `plan` the `State` of the plan that is being edited.
- A span is a window's range of allowed starts. `row` is its record, and `sat` its satellite's.
- A visit is a span that the plan uses, with its start: an observation.
- A turn is the slew, or any other setup, from one visit to the next. Worth is what a visit earns.
- A link is a Together, an Apart or a Coverage. The requests of a Together are partners.
- Times are whole ticks of the instance's grid, unless their names end in `_s`.
"""
