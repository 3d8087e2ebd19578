"""The rules. A voter adds ``weight * |W ∩ A| / divisor`` to the score of committee W."""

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

# Every comparison and study reports these scores, and runs these rules by default. Stored results
# and users' programs rest on just these four, so a new rule does not join them.
REPORTED = ("av", "sav", "csav", "msav")

LONG_NAMES = {
    "av": "Approval Voting (AV)",
    "sav": "Satisfaction Approval Voting (SAV)",
    "csav": "Constrained Satisfaction Approval Voting (CSAV)",
    "msav": "Modified Satisfaction Approval Voting (MSAV)",
}
# What one approval adds to a candidate's score, as the command writes it.
SHARES = {
    "av": "1",
    "sav": "1 / ballot length",
    "csav": "1 / size",
    "msav": "1 / min(ballot length, size)",
}


def check_rule(rule: str) -> None:
    """Refuse anything but one of these ids."""
    if not isinstance(rule, str) or rule not in DIVISORS:
        raise ValueError(
            f"unknown rule {rule!r}{nearest_rule(str(rule))}; choose from {', '.join(DIVISORS)}. "
            "For abcvoting's other rules, use compare(profile, size, [rule]) or abcvoting itself."
        )


def nearest_rule(name: str) -> str:
    """Suggest which of our ids a name misspells, to follow it in a message.

    There is no suggestion if one of abcvoting's ids is nearer: "pav" is no slip for "av".
    """
    from abcvoting.abcrules import MAIN_RULE_IDS  # slow to import, so only an error does

    ours = nearest(name, DIVISORS)
    return ours if ours == nearest(name, [*DIVISORS, *MAIN_RULE_IDS]) else ""
