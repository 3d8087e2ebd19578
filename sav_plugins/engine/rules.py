"""The four rules. A voter adds ``weight * |W ∩ A| / divisor`` to the score of committee W."""

from collections.abc import Callable

from sav_plugins.text import nearest

Divisor = Callable[[int, int], int]

# `length` is |A|, and `size` is |W|.
DIVISORS: dict[str, Divisor] = {
    "av": lambda length, size: 1,
    "sav": lambda length, size: length,
    "csav": lambda length, size: size,
    "msav": lambda length, size: min(length, size),
}

LONG_NAMES = {
    "av": "Approval Voting (AV)",
    "sav": "Satisfaction Approval Voting (SAV)",
    "csav": "Constrained Satisfaction Approval Voting (CSAV)",
    "msav": "Modified Satisfaction Approval Voting (MSAV)",
}


def check_rule(rule: str) -> None:
    """Refuse anything but one of these ids."""
    if not isinstance(rule, str) or rule not in DIVISORS:
        problem = f"unknown rule {rule!r}{nearest(str(rule), DIVISORS)}"
        raise ValueError(f"{problem}; the rules are {', '.join(DIVISORS)}")
