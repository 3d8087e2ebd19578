import runpy

import pytest

from definitions import Election, winners
from elections import ROOT
from sav_plugins import study, to_incidence

mapof = pytest.importorskip("mapof.elections", reason="mapof has its own environment in .ci")
pytestmark = pytest.mark.usefixtures("registered")


def test_the_example_elects_by_the_definition_in_mapof_and_in_a_study():
    example = runpy.run_path(str(ROOT / "examples" / "mapof_study.py"))
    ours = example["frame"].query("rule == 'msav'").set_index("election")["labels"]
    assert len(ours) == 10
    for name, instance in example["experiment"].instances.items():
        expected = winners("msav", Election(list(range(12)), instance.votes, 20 * [1]), 3)[0]
        assert instance.winning_committee["msav"] == set(ours[name]) == expected


@pytest.mark.parametrize("options", [{}, {"jobs": 2, "time_limit": 60}])
def test_candidates_whom_nobody_approves_stand(options):
    instance = mapof.generate_approval_election_from_votes([{0, 3}, {3}, set()], 5)
    rules = ["msav", ("last", lambda election, size: {election.num_candidates - 1})]
    frame = study([instance], 3, rules, **options)
    assert (frame["labels"].tolist(), frame["count"][0]) == ([(0, 1, 3), (4,)], 3)


def test_an_election_without_approvals_is_refused():
    with pytest.raises(ValueError, match="holds no ballots"):
        to_incidence(mapof.ApprovalElection(num_candidates=3))
    with pytest.raises(TypeError, match="OrdinalElection holds no approvals"):
        to_incidence(mapof.generate_ordinal_election_from_votes([[0, 1]]))
