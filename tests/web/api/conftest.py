import pytest

from tests.web.api.helpers import Program, program_of
from tests.web.sign_in.conftest import office  # noqa: F401


@pytest.fixture
def anyone(site):
    return Program()


@pytest.fixture
def agency(world):
    """The agency's own system, with an engineer's token."""
    return program_of(world.engineer)
