"""How many threads or processes to use."""


def cores() -> int:
    """The cores that this process may use, within its affinity and its container's quota."""
    from loky import cpu_count  # it is slow to import

    return cpu_count()
