"""abcvoting's .abc.yaml files. They are checked first, as its reader trusts their numbers."""

import tempfile
from pathlib import Path
from typing import Any

from sav_adapters.abcvoting_profiles import AbcvotingAdapter
from sav_adapters.files.decoding import MAX_BYTES, quoted
from sav_adapters.incidence import Incidence, check_candidate_count
from sav_adapters.weights import exact_weights


def read_abc_yaml(text: str) -> tuple[Incidence, int | None]:
    """Read the profile, and the committee size if there is one."""
    from abcvoting import fileio

    _check(_load(text))
    with tempfile.TemporaryDirectory() as folder:
        # The reader wants a path, and decodes by the locale. Only remarks can be beyond ASCII.
        copy = Path(folder, "election.abc.yaml")
        copy.write_bytes(text.encode("ascii", "backslashreplace"))
        try:
            profile, size, _, _ = fileio.read_abcvoting_yaml_file(str(copy))
        except Exception as error:  # it raises whatever an odd value leads to
            raise ValueError(f"abcvoting cannot read it: {_one_line(error)}") from None
    return AbcvotingAdapter().convert(profile), size


def _load(text: str) -> Any:
    from ruamel.yaml import YAML
    from ruamel.yaml.error import MarkedYAMLError

    try:
        data = YAML(typ="safe", pure=True).load(text)
        # Written out, a value takes at least two bytes.
        too_large = 2 * _count_values(data, {}) > MAX_BYTES
    except RecursionError:
        raise ValueError("the YAML is nested too deeply") from None
    except MarkedYAMLError as error:
        where = f"line {error.problem_mark.line + 1}: " if error.problem_mark else ""
        raise ValueError(f"{where}broken YAML: {_one_line(error.problem)}") from None
    except Exception as error:  # bad characters, dates, tags and keys each have their own type
        raise ValueError(f"broken YAML: {_one_line(error)}") from None
    if too_large:
        raise ValueError("its aliases expand to more than the limit of 256 MiB")
    return data


def _count_values(data: Any, counted: dict[int, int]) -> int:
    if not isinstance(data, list | dict):
        return 1
    if id(data) not in counted:
        values = data.values() if isinstance(data, dict) else data
        counted[id(data)] = 1 + sum(_count_values(value, counted) for value in values)
    return counted[id(data)]


def _check(data: Any) -> None:
    if not isinstance(data, dict) or not isinstance(data.get("profile"), list):
        raise ValueError("expected a key 'profile' with a list of ballots")
    for key in "num_cand", "committeesize":
        if not str(data.get(key, 1)).isdecimal():
            raise ValueError(f"{key} is {quoted(str(data[key]))}, not a whole number")
    num_cand = int(data.get("num_cand", 0))
    check_candidate_count(num_cand)
    for voter, ballot in enumerate(data["profile"], 1):
        if not isinstance(ballot, list | set):
            raise ValueError(f"ballot {voter} is {quoted(str(ballot))}, not a list like [0, 2]")
        for candidate in ballot:
            if type(candidate) is not int or candidate < 0 or 0 < num_cand <= candidate:
                raise ValueError(
                    f"ballot {voter} has the unknown candidate {quoted(str(candidate))}; "
                    "candidates count from 0 and stay below num_cand"
                )
            check_candidate_count(candidate + 1)
    try:
        exact_weights(data.get("voter_weights"), len(data["profile"]))
    except TypeError as error:
        raise ValueError(f"voter_weights: {_one_line(error)}") from None


def _one_line(problem: object) -> str:
    return " ".join(str(problem).split())[:200]
