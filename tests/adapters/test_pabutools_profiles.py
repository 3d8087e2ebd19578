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
