"""UTC instants: reading and writing ISO 8601."""

from datetime import UTC, date, datetime, time, timedelta

from .errors import InputError, show


def utc(name: str, value: object) -> datetime:
    """A datetime, date or ISO 8601 string as an aware datetime. No zone means UTC."""
    try:
        moment = value
        if isinstance(value, str):
            moment = datetime.fromisoformat(value.strip().upper().removesuffix("UTC").strip())
        elif isinstance(value, date) and not isinstance(value, datetime):
            moment = datetime.combine(value, time())
        if isinstance(moment, datetime):
            return moment.astimezone(UTC) if moment.tzinfo else moment.replace(tzinfo=UTC)
    except (ValueError, OverflowError):
        pass
    raise InputError(f"{name} must be a time such as 2026-04-14T04:00:00Z, not {show(value)}")


def iso(moment: datetime, after_s: float = 0) -> str:
    """The instant `after_s` seconds past `moment`, as 2026-04-14T04:00:00Z."""
    return (moment + timedelta(seconds=after_s)).isoformat().replace("+00:00", "Z")
