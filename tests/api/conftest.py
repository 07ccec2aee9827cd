import pytest

from tests.accounts.sign_in.conftest import office  # noqa: F401
from tests.api.helpers import Program, program_of


@pytest.fixture
def anyone(site):
    return Program()


@pytest.fixture
def agency(world):
    """The agency's own system, with an engineer's token."""
    return program_of(world.engineer)
