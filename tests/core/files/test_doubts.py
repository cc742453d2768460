"""Input that is not what the reader expects."""

import io

import pytest

from pairwise_core import PairwiseError, read_file


@pytest.mark.parametrize(
    ("cells", "warns"),
    [
        (("0.62", "0.41", "0.87"), True),
        (("0.5", "0.33", "0.2"), False),
        (("0.62", "2.4", "0.87"), False),
    ],
)
def test_a_triangle_of_correlations_is_not_read_in_silence(cells, warns):
    text = ",x,y,z\nx,1,,\ny,{},1,\nz,{},{},1".format(*cells)
    codes = [warning.code for warning in read_file(text.encode()).warnings]
    assert codes == ["shares_as_ratios"] * warns


@pytest.mark.parametrize("given", [None, [[1, 2], [0.5, 1]], io.StringIO("x,y\n1,2\n,1")])
def test_what_is_no_file_is_refused(given):
    with pytest.raises(PairwiseError, match="binary mode"):
        read_file(given)
