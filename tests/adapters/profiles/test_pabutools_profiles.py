import pytest
from pabutools.election import ApprovalBallot, ApprovalProfile, CardinalProfile, Instance, Project

from sav_adapters import to_incidence

A, B, C = (Project(name, 1) for name in "abc")
PROFILE = ApprovalProfile([ApprovalBallot([C, A])])


def test_an_instance_adds_projects_and_gives_order_and_names():
    assert to_incidence(PROFILE).candidates == ("a", "c")
    instance = Instance([A, B, C], project_meta={C: {"name": "Cycle path"}, B: {}, A: {}})
    incidence = to_incidence(PROFILE, instance=instance)
    assert (incidence.candidates, incidence.names) == (("c", "b", "a"), ("Cycle path", "b", "a"))
    assert to_incidence(ApprovalProfile(PROFILE, instance=instance)).candidates == ("c", "b", "a")


def test_other_ballots_and_instances_are_refused():
    with pytest.raises(TypeError, match="CardinalProfile holds no approvals"):
        to_incidence(CardinalProfile())
    with pytest.raises(TypeError, match="give a pabutools Instance"):
        to_incidence(PROFILE, instance=["b"])


def test_integer_ids_keep_their_names_and_order():
    first, second, third = Project(10, 1), Project(9, 1), Project(2, 1)
    meta = {first: {"name": "Park"}, second: {"name": "Pool"}}
    profile = ApprovalProfile([ApprovalBallot([second])])
    instance = Instance([first, second, third], project_meta=meta)
    incidence = to_incidence(profile, instance=instance)
    assert (incidence.candidates, incidence.names) == ((10, 9, 2), ("Park", "Pool", "2"))
