import pickle
from decimal import Decimal
from fractions import Fraction

import numpy as np
import pytest

from sav_adapters import Incidence
from sav_plugins import elect


@pytest.mark.parametrize(
    ("weights", "expected"),
    [
        (None, (1, 1)),
        (iter([2**63, 2**64]), (2**63, 2**64)),
        ([0.1, 1e22], (Fraction(1, 10), 10**22)),
        ((Decimal("0.25"), Fraction(4, 2)), (Fraction(1, 4), 2)),
        (np.array([0.1, 2], np.float32), (Fraction(1, 10), 2)),
        (np.array([200, 255], np.uint8), (200, 255)),
        (np.array([2**64 - 1, 1], np.uint64), (2**64 - 1, 1)),
        ([np.int64(2**63 - 1), Fraction(np.int8(1), np.int8(3))], (2**63 - 1, Fraction(1, 3))),
    ],
)
def test_weights_are_exact_python_numbers(weights, expected):
    incidence = Incidence([["a"], ["a"]], ["a"], weights)
    assert incidence.weights == expected
    assert list(map(type, incidence.weights)) == list(map(type, expected))
    assert elect("av", incidence, 1).score == sum(expected)


def test_a_float_counts_as_the_decimal_it_prints_as():
    assert elect("av", Incidence([["a"], ["a"], ["b"]], "ab", [0.1, 0.2, 0.3]), 1).count == 2


@pytest.mark.parametrize("zero", [0, 0.0, -0.0, Fraction(0)])
def test_a_zero_weight_is_skipped(zero):
    incidence = Incidence([["a"], ["b", "c"], [], ["c"]], "abc", [2, zero, 1, 3])
    assert list(incidence.ballots()) == [{"a"}, set(), {"c"}]
    assert (incidence.weights, incidence.candidates) == ((2, 1, 3), ("a", "b", "c"))


@pytest.mark.parametrize(
    ("options", "error", "message"),
    [
        ({"weights": [float("nan")]}, ValueError, "nan is not finite"),
        ({"weights": np.array([np.inf])}, ValueError, "inf is not finite"),
        ({"weights": [Decimal("NaN")]}, ValueError, "NaN is not finite"),
        ({"weights": [-1]}, ValueError, "-1 is negative"),
        ({"weights": np.array([-1])}, ValueError, "-1 is negative"),
        ({"weights": ["1"]}, TypeError, "'1' is not an int"),
        ({"weights": [None]}, TypeError, "None is not an int"),
        ({"weights": np.ma.masked_all(1, int)}, TypeError, "masked"),
        ({"weights": [1, 2]}, ValueError, "2 weights for 1 ballots"),
        ({"weights": np.ones((1, 1))}, ValueError, r"shape \(1, 1\)"),
        ({"weights": {0: 5}}, TypeError, "not dict"),
        ({"weights": 5}, TypeError, "not int"),
        ({"ballots": ["ab"]}, TypeError, "'ab' is not a ballot"),
        ({"names": ["A"]}, ValueError, "1 names for 2 candidates"),
        ({"candidates": ["b"]}, ValueError, "approves 'a', which is not among"),
        ({"candidates": ["a", "a"]}, ValueError, "'a' is listed 2 times"),
        ({"candidates": ["a", float("nan")]}, ValueError, "nan cannot label"),
        ({"candidates": {"a", "b"}}, TypeError, "order that breaks ties"),
        ({"candidates": range(10**12)}, ValueError, "limit of 1,000,000"),
    ],
)
def test_bad_input_is_named(options, error, message):
    with pytest.raises(error, match=message):
        Incidence(**{"ballots": [["a"]], "candidates": ["a", "b"], **options})


def test_it_is_an_immutable_copy_that_pickles():
    ballots, weights = [{"a"}], np.array([2])
    incidence = Incidence(ballots, "ab", weights)
    ballots[0].add("b")
    weights[0] = 5
    with pytest.raises(AttributeError):
        incidence.candidates = ()
    copy = pickle.loads(pickle.dumps(incidence))
    assert (list(copy.ballots()), copy.weights) == ([{"a"}], (2,))


def test_the_way_back_to_abcvoting():
    incidence = Incidence([["y", "x"], []], "zyx", [0.5, 2**70], names=["Z", "Same", "Same"])
    profile = incidence.to_abcvoting()
    assert profile.cand_names == ["Z", "Same", "Same"]
    assert [(v.approved, v.weight) for v in profile] == [({1, 2}, Fraction(1, 2)), (set(), 2**70)]
