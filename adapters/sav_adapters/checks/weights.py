"""Voters' weights as exact numbers."""

import array
from collections.abc import Iterable, Mapping, Set
from decimal import Decimal
from fractions import Fraction
from numbers import Rational
from typing import Any

import numpy as np
from numpy.typing import NDArray

from sav_adapters.checks.libraries import is_instance

# "L" where that has 64 bits, which packs large integers far quicker than "Q".
_UINT64 = np.dtype(np.uint64).char


def exact_weights(weights: Iterable[Any] | None, num_voters: int) -> NDArray[Any]:
    """Return a new array of the weights: int64 where they fit, else ints and Fractions."""
    if weights is None:
        return np.broadcast_to(np.int64(1), num_voters)
    values = _in_voter_order(weights)
    if len(values) != num_voters:
        raise ValueError(f"got {len(values)} weights for {num_voters} ballots; give one for each")
    try:
        if type(values) is np.ndarray and values.dtype.kind in "biu":
            whole = values.astype(np.int64)
        else:
            whole = np.frombuffer(array.array(_UINT64, values), np.int64)
        # A weight of 2**63 or more reads as negative here, and takes the general way too.
        if not num_voters or whole.item(whole.argmin()) >= 0:
            return whole
    except (TypeError, OverflowError):
        pass
    return np.array([_exact(weight) for weight in values], dtype=object)


def check_alignment(voters: Any, weights: Any) -> None:
    """Refuse a pandas Series of weights whose index is not that of the pandas ballots."""
    if (
        is_instance(weights, "pandas", "Series")
        and any(is_instance(voters, "pandas", name) for name in ("Series", "DataFrame"))
        and not weights.index.equals(voters.index)
    ):
        raise ValueError(
            "the weights' index differs from the ballots': pass weights.reindex(ballots.index), "
            "or weights.to_numpy() to match them by position"
        )


def _in_voter_order(weights: Iterable[Any]) -> list[Any] | NDArray[Any]:
    if isinstance(weights, list):
        return weights
    if hasattr(weights, "__array__"):
        # Keeps float32 as it is: widened, 0.1 would print as 0.10000000149011612.
        values = np.asanyarray(weights)
        if values.ndim != 1:
            raise ValueError(f"weights have shape {values.shape}; give one number for each ballot")
        return values
    if isinstance(weights, str | bytes | Mapping | Set) or not isinstance(weights, Iterable):
        raise TypeError(
            f"weights must be a sequence with one number for each ballot, "
            f"not {type(weights).__name__}"
        )
    return list(weights)


def _exact(weight: Any) -> int | Fraction:
    if isinstance(weight, Rational):
        numerator, denominator = int(weight.numerator), int(weight.denominator)
    elif isinstance(weight, float | np.floating | Decimal):
        decimal = Decimal(str(weight))
        if not decimal.is_finite():
            raise ValueError(f"weight {weight} is not finite; a weight is a number of 0 or more")
        numerator, denominator = decimal.as_integer_ratio()
    else:
        raise TypeError(f"weight {weight!r} is not an int, float, Fraction or Decimal")
    if numerator < 0:
        raise ValueError(f"weight {weight} is negative; a weight is a number of 0 or more")
    return numerator if denominator == 1 else Fraction(numerator, denominator)
