import numpy as np
import pandas as pd
import pytest
from scipy import sparse

from sav_adapters import to_incidence
from sav_plugins import elect


def test_a_stored_zero_is_no_approval_and_stays_stored():
    matrix = sparse.csr_array(([1, 0, 1], [2, 0, 1], [0, 3]))
    assert list(to_incidence(matrix).ballots()) == [{1, 2}]
    assert (matrix.data.tolist(), matrix.indices.tolist()) == ([1, 0, 1], [2, 0, 1])


def test_a_sparse_matrix_is_copied_but_never_made_dense():
    matrix = sparse.csr_array(([1, 1, 1], ([0, 0, 9], [5, 999_999, 999_999])), (10**6, 10**6))
    incidence = to_incidence(matrix)
    matrix.indices[:] = 0
    assert elect("msav", incidence, 1).winner == {999_999}


def test_a_frame_gives_labels_and_takes_a_column_of_weights():
    frame = pd.DataFrame({"z": [True, False], "a": [1, 1], "n": [2, 0.5]}, index=["x", "y"])
    incidence = to_incidence(frame[["z", "a"]], weights=frame["n"])
    assert (incidence.candidates, incidence.weights) == (("z", "a"), (2, 0.5))
    assert list(incidence.ballots()) == [{"z", "a"}, {"a"}]
    with pytest.raises(ValueError, match="reindex"):
        to_incidence(frame[["z", "a"]], weights=frame["n"][::-1])


def test_a_column_of_sets_is_a_list_of_ballots():
    column = pd.Series([{"a"}, {"a", "b"}])
    for ballots in column, column.to_numpy():
        assert list(to_incidence(ballots).ballots()) == [{"a"}, {"a", "b"}]


@pytest.mark.parametrize("make", [np.array, sparse.csr_array, sparse.coo_matrix, pd.DataFrame])
@pytest.mark.parametrize("value", [2, -1, 0.5, float("nan")])
def test_another_value_is_refused(make, value):
    with pytest.raises(ValueError, match=f"holds {value} in row 2, column 1.*matrix > 0"):
        to_incidence(make(np.array([[1, 0], [0, 0], [0, value]])))


@pytest.mark.parametrize(
    ("matrix", "message"),
    [
        (sparse.coo_array(([1, 1], ([0, 0], [0, 0]))), "holds 2 in row 0"),
        (sparse.csr_array(([1, 1], [0, 0], [0, 2])), "holds 2 in row 0"),
        (sparse.coo_array((1, 10**12)), "limit of 1,000,000"),
        (np.ma.array([[1, 1]], mask=[[0, 1]]), "masked entry in row 0, column 1"),
        (np.array([["1", "0"]]), "holds '1' in row 0"),
        (np.array([1, 0]), r"shape \(2,\)"),
        (pd.DataFrame({"a": [1, None]}, dtype="Int64"), "nan in row 1, column 'a'"),
        (pd.DataFrame({"a": [1], "voter": ["x"]}), "'x' in row 0, column 'voter'"),
        (pd.DataFrame([[1, 0]], columns=["a", "a"]), "'a' is listed 2 times"),
    ],
)
def test_an_unclear_matrix_is_refused(matrix, message):
    with pytest.raises(ValueError, match=message):
        to_incidence(matrix)
