"""What a committee size means, the same way everywhere."""

from numbers import Integral
from typing import SupportsIndex, TypeGuard

Size = SupportsIndex | range | None


def is_fixed(size: object) -> TypeGuard[SupportsIndex]:
    """Tell whether `size` is one integer. A bool is more likely a misplaced flag."""
    return type(size) is int or (isinstance(size, Integral) and not isinstance(size, bool))


def allowed_sizes(size: Size, num_cand: int) -> range:
    """Return the sizes that `size` allows, ascending."""
    if size is None:
        return range(1, num_cand + 1)
    if isinstance(size, range):
        sizes = size if size.step > 0 else size[::-1]
    elif is_fixed(size):
        sizes = range(size, int(size) + 1)
    else:
        raise TypeError(f"committee size {size!r} is not an integer, a range or None")
    if not sizes:
        raise ValueError(f"committee size {size} is empty; give sizes from 1 to {num_cand}")
    if sizes[0] < 1 or sizes[-1] > num_cand:
        raise ValueError(
            f"committee size {size} is not within 1 to {num_cand}, the number of candidates"
        )
    return sizes
