"""Options that count something."""

from numbers import Integral


def checked_count(option: str, value: object, advice: str = "", *, least: int = 1) -> int:
    """Return a whole number from `least` on, or refuse it. A bool is likely a misplaced flag."""
    advice = advice or f"an integer of {least} or more"
    if isinstance(value, bool) or not isinstance(value, int | Integral):
        raise TypeError(f"{option} is {value!r}; give {advice}")
    if int(value) < least:
        raise ValueError(f"{option} is {value}; give {advice}")
    return int(value)
