"""abcvoting's .abc.yaml files. They are checked first, as its reader trusts their numbers."""

import tempfile
from itertools import chain
from pathlib import Path
from typing import Any

from sav_adapters.abcvoting_profiles import AbcvotingAdapter
from sav_adapters.files.decoding import MAX_BYTES, quoted
from sav_adapters.incidence import Incidence
from sav_adapters.labels import check_candidate_count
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

    yaml = YAML(typ="safe", pure=True)
    try:
        # Count before anything expands. Written out, a node takes at least two bytes.
        root = yaml.compose(text)
        if 2 * _count_nodes(root, {}) <= MAX_BYTES:
            return root and yaml.constructor.construct_document(root)
    except RecursionError:
        raise ValueError("the YAML is nested too deeply") from None
    except MarkedYAMLError as error:
        where = f"line {error.problem_mark.line + 1}: " if error.problem_mark else ""
        raise ValueError(f"{where}broken YAML: {_one_line(error.problem)}") from None
    except Exception as error:  # bad characters, dates, tags and keys each have their own type
        raise ValueError(f"broken YAML: {_one_line(error)}") from None
    raise ValueError("its aliases expand to more than the limit of 256 MiB")


def _count_nodes(node: Any, counted: dict[int, int]) -> int:
    if node is None or node.id == "scalar":
        return 1
    if id(node) not in counted:
        children = chain.from_iterable(node.value) if node.id == "mapping" else node.value
        counted[id(node)] = 1 + sum(_count_nodes(child, counted) for child in children)
    return counted[id(node)]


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
