import pytest
from abcvoting import fileio
from preflibtools.instances import CategoricalInstance, MatchingInstance, OrdinalInstance

from elections import DATA, needs_data
from sav_adapters import to_incidence


def ordinal():
    instance = OrdinalInstance()
    instance.append_order_list(2 * [((3, 1), (2,), (0,))] + [((2,),)])
    return instance


@pytest.mark.parametrize(
    "instance", [ordinal(), CategoricalInstance.from_ordinal(ordinal(), num_indif_classes=[1] * 3)]
)
def test_the_first_ranks_approve(instance):
    incidence = to_incidence(instance, top_ranks=2)
    assert (incidence.candidates, incidence.weights) == ((0, 1, 2, 3), (2, 1))
    assert list(incidence.ballots()) == [{1, 2, 3}, {2}]


@needs_data
@pytest.mark.parametrize("top_ranks", [1, 2])
def test_categories_are_read_as_abcvoting_reads_them(top_ranks):
    path = str(DATA / "preflib" / "00039-00000003.cat")
    ours = to_incidence(CategoricalInstance(path), top_ranks=top_ranks).to_abcvoting()
    assert str(ours) == str(fileio.read_preflib_file(path, top_ranks, use_weights=True))


def test_lost_voters_are_noticed():
    instance = ordinal()
    instance.num_voters = 7
    with pytest.raises(ValueError, match=r"states 7 voters.*have 3.*read_election"):
        to_incidence(instance)


def test_a_matching_is_refused():
    with pytest.raises(TypeError, match="MatchingInstance holds no ballots"):
        to_incidence(MatchingInstance())
