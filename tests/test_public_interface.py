"""Users' programs depend on all of this. Add to it, but change or remove nothing."""

import inspect
from importlib import import_module

import pytest

COMPUTE = (
    "(profile, committeesize, algorithm='fastest', resolute=False, max_num_of_committees=None)"
)
METHOD = "(profile, curr_cands=None, num_seats=1, approve_from=None, top_ranks=1)"
SHARED = {
    "Incidence": "(ballots, candidates, weights=None, names=None)",
    "read_election": "(path, top_ranks=1)",
    "to_incidence": "(profile, **options)",
}
# None marks a class that users receive and do not build.
INTERFACE = {
    "sav_adapters": {**SHARED, "Adapter": "()", "register_adapter": "(adapter)"},
    "sav_plugins": {
        **SHARED,
        "Comparison": None,
        "ComparisonRow": None,
        "Outcome": None,
        "compare": "(profile, size, rules=('av', 'sav', 'csav', 'msav'), *, progress=None)",
        "elect": "(rule, profile, size)",
        "plot_sweep": "(outcomes)",
        "register": "(*hosts)",
        "satisfaction": "(rule, profile, committee)",
        "sweep": "(rule, profile, size=None)",
        "unregister": "(*hosts)",
    },
    "sav_plugins.abcvoting_rules": {"compute_csav": COMPUTE, "compute_msav": COMPUTE},
    "sav_plugins.pref_voting_methods": {"csav": METHOD, "msav": METHOD},
}
MEMBERS = {
    "sav_adapters.Adapter": "accepts convert",
    "sav_plugins.Incidence": "ballots candidates names to_abcvoting weights",
    "sav_plugins.Outcome": "candidate_scores candidates certain committees count names possible "
    "rule score sizes winner",
    "sav_plugins.Comparison": "rows to_dataframe",
    "sav_plugins.ComparisonRow": "av committee count covered csav ejr_plus error jr labels msav "
    "rule sav",
}


def bare_signature(function):
    parameters = inspect.signature(function).parameters.values()
    return str(inspect.Signature([p.replace(annotation=p.empty) for p in parameters]))


@pytest.mark.parametrize("name", INTERFACE)
def test_names_and_signatures(name):
    module = import_module(name)
    assert sorted(module.__all__) == sorted(INTERFACE[name])
    for member, signature in INTERFACE[name].items():
        assert inspect.getdoc(getattr(module, member))
        if signature:
            assert bare_signature(getattr(module, member)) == signature


@pytest.mark.parametrize("name", MEMBERS)
def test_members(name):
    module, _, class_name = name.partition(".")
    cls = getattr(import_module(module), class_name)
    members = {*dir(cls), *inspect.get_annotations(cls)}
    assert {member for member in members if member[0] != "_"} == set(MEMBERS[name].split())
