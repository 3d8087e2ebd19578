"""Options that count something."""

from numbers import Integral


def checked_count(option: str, value: object, advice: str = "an integer of 1 or more") -> int:
    """Return a whole number above 0, or refuse it. A bool is more likely a misplaced flag."""
    if isinstance(value, bool) or not isinstance(value, int | Integral):
        raise TypeError(f"{option} is {value!r}; give {advice}")
    if int(value) < 1:
        raise ValueError(f"{option} is {value}; give {advice}")
    return int(value)
