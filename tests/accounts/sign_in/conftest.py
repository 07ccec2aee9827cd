import pytest

from tests.support.oidc import running


@pytest.fixture
def office(world, settings):
    """Michigan's provider."""
    with running("michigan") as office:
        settings.OIDC_PROVIDERS = {**settings.OIDC_PROVIDERS, "MICHIGAN": office.register(settings.SITE_URL)}
        yield office


@pytest.fixture
def other_office(office, settings):
    with running("san-diego") as other:
        settings.OIDC_PROVIDERS = {**settings.OIDC_PROVIDERS, "SAN_DIEGO": other.register(settings.SITE_URL)}
        yield other
