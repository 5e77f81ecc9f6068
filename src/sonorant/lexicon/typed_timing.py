"""The `<ms,Hz>` that may follow a typed phone, in any notation."""

from sonorant.core.errors import SonorantError

DURATION_RANGE_MS = (1.0, 60_000.0)
PITCH_RANGE_HZ = (20.0, 2000.0)


class NotationError(SonorantError):
    """Text that is not phones."""


def read_timing(token: str) -> tuple[float | None, float | None]:
    """The duration and the pitch."""
    fields = token[1:-1].lower().split(",")
    if len(fields) > 2:
        raise NotationError(f"{token[:20]!r} should follow a phone, as <ms>, <ms,Hz> or <,Hz>")
    pitch_hz = _number(fields[1], "Hz", PITCH_RANGE_HZ) if len(fields) == 2 else None
    return _number(fields[0], "ms", DURATION_RANGE_MS), pitch_hz


def _number(field: str, unit: str, limits: tuple[float, float]) -> float | None:
    field = field.strip()
    if not field:
        return None
    try:
        if limits[0] <= (value := float(field.removesuffix(unit.lower()))) <= limits[1]:
            return value
    except ValueError:
        pass
    raise NotationError(f"{field[:20]!r} is not a number from {limits[0]:g} to {limits[1]:g} {unit}")
