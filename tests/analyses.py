"""pref_voting's `analysis` functions, each run in one process and in two."""

import pytest
from pref_voting.axioms import axioms_dict

_OPTIONS = {
    "resoluteness_data": {"num_trials": 8},
    "axiom_violations_data": {"num_trials": 8, "axioms": [axioms_dict["condorcet_winner"]]},
    "condorcet_efficiency_data": {"min_num_samples": 8, "max_num_samples": 8},
}
every_analysis = pytest.mark.parametrize(
    ("function", "use_parallel"), [(name, flag) for name in _OPTIONS for flag in (False, True)]
)


def analysis_module():
    pytest.importorskip("seaborn", reason="pref_voting 1.13 needs it here, but does not bring it")
    return pytest.importorskip("pref_voting.analysis")


def analysed(function, use_parallel, methods, num_voters):
    """Return the methods' names and their figures, on profiles of three candidates."""
    table = getattr(analysis_module(), function)(
        vms=methods,
        numbers_of_candidates=[3],
        numbers_of_voters=[num_voters],
        use_parallel=use_parallel,
        num_cpus=2,
        **_OPTIONS[function],
    )
    return list(table.pop("vm" if "vm" in table else "voting_method")), table
