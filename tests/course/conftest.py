import pytest

from ldwidgets.exercises import all_judges


@pytest.fixture
def own_judges():
    """Forgets the judges that a test defines."""
    before = dict(all_judges())
    yield
    all_judges().clear()
    all_judges().update(before)
