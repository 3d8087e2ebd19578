from pathlib import Path

import pytest
from preflibtools.instances import CategoricalInstance, OrdinalInstance

from elections import DATA, needs_data
from samples import TOC, voters
from sav_adapters import read_election, to_incidence
from sav_plugins import elect

STAKES = Path(__file__).parents[1] / "tables" / "samples" / "stakes.cat"
CAT, DAT = (STAKES.with_suffix(suffix).read_text() for suffix in (".cat", ".dat"))
strict = pytest.mark.filterwarnings("error::UserWarning")


def test_unread_stakes_are_pointed_out():
    with pytest.warns(UserWarning, match=r"heads are counted.*weights='stakes\.dat'"):
        assert read_election(STAKES).weights == (5, 2, 1)
    with pytest.warns(UserWarning, match="heads are counted"):
        to_incidence(CategoricalInstance(str(STAKES)))


@strict
@pytest.mark.parametrize("weights", ["stakes.dat", STAKES.with_suffix(".dat")])
def test_each_voter_gets_a_stake(weights):
    incidence = read_election(STAKES, weights=weights)
    assert len(incidence) == 8
    assert voters(incidence) == {
        (1, 2, 3): 9300000000000000001,
        (0,): 404049850829 + 948842999952 + 10000000000 + 590833749882 + 2350000000000,
        (1, 2): 153209702596926944 + 3060023298920,
    }


@pytest.mark.parametrize(
    ("old", "new", "cause"),
    [
        (", 10000000000", "", "ballot '1' has 4 weights for 5 voters"),
        (", 10000000000", ", 1, 1", "ballot '1' has 6 weights for 5 voters"),
        ("{2, 3, 4}: 9300000000000000001\n", "", "'{2, 3, 4}' has 0 weights for 1"),
        ("{2, 3}:", "{2, 4}:", "line 6: nobody casts '{2, 4}'"),
        ("{2, 3}:", "{2, 9}:", "line 6: candidate 9"),
        ("{2, 3}:", "{2, 3}", "line 6: .* not a ballot line"),
        (", 10000000000", ", -1", "line 5: '-1' is negative"),
        (", 10000000000", ",", "line 5: the weight is missing"),
    ],
)
def test_stakes_must_match(read, folder, old, new, cause):
    (folder / "other.dat").write_text(DAT.replace(old, new))
    with pytest.raises(ValueError, match=rf"votes\.cat: .*other\.dat: .*{cause}"):
        read("cat", CAT, weights="other.dat")


@strict
@pytest.mark.parametrize("kind", ["imbued", "induced"])
def test_the_group_of_the_unranked_is_pointed_out(read, kind):
    text = f"# MODIFICATION TYPE: {kind}\n# RELATES TO: first.toi\n{TOC}"
    assert voters(read("toc", text)) == {(0, 1): 3, (2,): 1}
    assert voters(read("toc", text.replace(kind, "original"), top_ranks=2))[0, 1, 2] == 3
    with pytest.warns(UserWarning, match=r"unranked; read first\.toi instead"):
        read("toc", text, top_ranks=2)


@strict
@needs_data
def test_a_real_imbued_file():
    path = DATA / "preflib" / "00020-00000002.toc"
    with pytest.warns(UserWarning, match=r"read 00020-00000002\.toi"):
        imbued = read_election(path, 2)
    with pytest.warns(UserWarning, match=r"read 00020-00000002\.toi"):
        to_incidence(OrdinalInstance(str(path)), top_ranks=2)
    original = read_election(path.with_suffix(".toi"), 2)
    assert elect("av", imbued, 1).winner != elect("av", original, 1).winner


@pytest.mark.parametrize("first_name", ["A", ""])
def test_what_pref_voting_writes(tmp_path, first_name):
    from pref_voting.io.writers import to_preflib_instance, write_preflib
    from pref_voting.profiles_with_ties import ProfileWithTies

    cmap = {"a": first_name, "b": "B", "c": "C"}
    profile = ProfileWithTies([{"a": 1, "c": 2}, {"c": 1}], [3, 2], list("abc"), cmap)
    path = write_preflib(profile, str(tmp_path / "votes.soi"))
    for incidence in read_election(path), to_incidence(to_preflib_instance(profile)):
        assert (incidence.candidates, incidence.names) == (
            (0, 1, 2),
            (first_name or "0", "B", "C"),
        )
        assert voters(incidence) == {(0,): 3, (2,): 2}


def test_numbered_from_0_with_a_blank_name(read, folder):
    text = "# NUMBER ALTERNATIVES: 2\n# ALTERNATIVE NAME 0: \n# ALTERNATIVE NAME 1: B\n2: 0,1\n"
    for incidence in read("soc", text), to_incidence(OrdinalInstance(str(folder / "votes.soc"))):
        assert (incidence.candidates, incidence.names) == ((0, 1), ("0", "B"))
