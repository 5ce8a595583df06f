"""Set-up shared by the tests, the doctests and the lessons under nbval."""

import gc
import os

import pytest
from hypothesis import settings

# nbval's kernels inherit this. A bar would reach stderr on a slow machine only, and fail there.
os.environ["LDTOOLS_PROGRESS"] = "0"
# The workers already fill the cores, and idle BLAS threads spin.
os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")

# The recorded lessons have no outputs for nbval to compare, and a conftest has no doctests.
collect_ignore_glob = ["tests/released/*.ipynb", "*/conftest.py"]

settings.register_profile("seeded", derandomize=True, deadline=None, database=None, max_examples=60)
settings.load_profile("seeded")


def pytest_itemcollected(item):
    if item.path.match("test_browser*.py"):
        item.add_marker(pytest.mark.slow)


def pytest_collection_finish():
    """The garbage collector would walk through all the imports and the tests again and again."""
    gc.freeze()
    gc.set_threshold(50_000)


def pytest_make_parametrize_id(val):
    """A workbook's bytes hold the time, and workers must agree on the names of the tests."""
    return "bytes" if isinstance(val, bytes) else None
