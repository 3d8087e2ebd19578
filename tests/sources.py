"""One election in the form of each library, built without the package's help.

Each library is imported where it is used, as not every environment has it.
"""

from importlib import import_module

import numpy as np
import pandas as pd
import pytest
from scipy import sparse

from elections import profile_of


def marks(election):
    return [{c: int(c in ballot) for c in election.candidates} for ballot in election.ballots]


def grade_profile(election):
    from pref_voting.grade_profiles import GradeProfile

    return GradeProfile(marks(election), [0, 1], election.weights, election.candidates)


def approvals_only(election):
    from pref_voting.grade_profiles import GradeProfile

    grades = [dict.fromkeys(ballot, 1) for ballot in election.ballots]
    return GradeProfile(grades, [1], election.weights, election.candidates)


def with_ties(election):
    from pref_voting.profiles_with_ties import ProfileWithTies

    ranks = [dict.fromkeys(ballot, 1) for ballot in election.ballots]
    return ProfileWithTies(ranks, election.weights, election.candidates)


def graded_too(name, election):
    """The rankings or utilities say something else than the grades, which must decide."""
    module, _, name = name.partition(".")
    cls = getattr(import_module(f"pref_voting.{module}"), name)
    others = [{c: rank for rank, c in enumerate(election.candidates, 1)} for _ in election.ballots]
    return cls(others, marks(election), [0, 1], election.weights, election.candidates)


def preflib(kind, election):
    instance = getattr(import_module("preflibtools.instances"), kind)()
    instance.alternatives_name = {c + 1: str(c) for c in election.candidates}
    instance.num_alternatives = len(election.candidates)
    instance.num_voters = sum(election.weights)
    for row, weight in zip(marks(election), election.weights, strict=True):
        groups = tuple(tuple(c + 1 for c in row if row[c] == mark) for mark in (1, 0))
        instance.multiplicity[groups] = instance.multiplicity.get(groups, 0) + weight
    return instance


def pabutools(election, multi=False):
    from pabutools.election import ApprovalBallot, ApprovalProfile, Instance, Project

    projects = [Project(f"p{c}", cost=c + 1) for c in election.candidates]
    profile = ApprovalProfile(
        ApprovalBallot(projects[c] for c in ballot)
        for ballot, weight in zip(election.ballots, election.weights, strict=True)
        for _ in range(weight)
    )
    return profile.as_multiprofile() if multi else profile, {"instance": Instance(projects)}


def converters():
    import_module("pref_voting")
    module = "pref_voting.interfaces.abcvoting_interface"
    return pytest.importorskip(module, reason="pref_voting 1.18.0 has no converters")


def matrix(make):
    return lambda e: (
        make(np.array([list(row.values()) for row in marks(e)])),
        {"weights": e.weights},
    )


# Each gives a profile, and the options to read it with.
SOURCES = {
    "ballots": lambda e: (e.ballots, {"weights": e.weights, "candidates": e.candidates}),
    "abcvoting": lambda e: (profile_of(e), {}),
    "GradeProfile": lambda e: (grade_profile(e), {}),
    "approvals only": lambda e: (approvals_only(e), {}),
    "PrefGradeProfile": lambda e: (graded_too("pref_grade_profile.PrefGradeProfile", e), {}),
    "UtilGradeProfile": lambda e: (graded_too("util_grade_profile.UtilGradeProfile", e), {}),
    "ProfileWithTies": lambda e: (with_ties(e), {}),
    "converted to abcvoting": lambda e: (converters().to_abcvoting_profile(grade_profile(e)), {}),
    "converted to grades": lambda e: (converters().abcvoting_to_grade_profile(profile_of(e)), {}),
    "CategoricalInstance": lambda e: (preflib("CategoricalInstance", e), {}),
    "OrdinalInstance": lambda e: (preflib("OrdinalInstance", e), {}),
    "ApprovalProfile": pabutools,
    "ApprovalMultiProfile": lambda e: pabutools(e, multi=True),
    "int array": matrix(np.array),
    "bool array": matrix(lambda m: m == 1),
    "float array by columns": matrix(lambda m: np.asfortranarray(m, float)),
    "csr_array": matrix(sparse.csr_array),
    "csc_matrix": matrix(sparse.csc_matrix),
    "coo_array": matrix(sparse.coo_array),
    "lil_array": matrix(sparse.lil_array),
    "dok_array": matrix(sparse.dok_array),
    "DataFrame": matrix(lambda m: pd.DataFrame(m).add_prefix("c")),
    "nullable DataFrame": matrix(lambda m: pd.DataFrame(m).astype("boolean")),
}
