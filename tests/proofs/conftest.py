import pytest

from neumann_dash.proofs.checker.balls import precision


@pytest.fixture
def many_digits():
    with precision(1000):
        yield
