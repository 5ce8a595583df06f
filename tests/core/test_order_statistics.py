import numpy as np
from hypothesis import given
from hypothesis import strategies as st

from ldtools._core.order_statistics import at_rank, median

VALUES = st.lists(st.floats(-1e300, 1e300) | st.sampled_from([0.0, 1.0, np.inf]), min_size=1)


@given(values=VALUES, share=st.floats(0, 1))
def test_they_equal_numpys_and_leave_the_values_in_place(values, share):
    array, rank = np.array(values), int(share * (len(values) - 1))
    assert median(array) == np.median(values)
    assert at_rank(array, rank) == sorted(values)[rank]
    assert array.tolist() == values
