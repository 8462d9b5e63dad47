"""Stands in for the tables that a Fleet of release 0.1 had cached when it was pickled."""


class FleetTables:
    """The Fleet drops it on loading."""

    def __new__(cls, *_: object) -> "FleetTables":
        return super().__new__(cls)


Arrays = FleetTables
