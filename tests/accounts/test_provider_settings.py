"""Setting a provider, and keeping its links."""

import pytest
from django.core.exceptions import ImproperlyConfigured

from ptecalc import environment
from worksheets.errors import Refusal
from worksheets.services.accounts import providers

PREFIX = "PTECALC_OIDC_SAN_DIEGO_"
WHOLE = {"ISSUER": "https://id.example.gov/staff/", "CLIENT_ID": "site", "CLIENT_SECRET": "hunter2"}


def read(monkeypatch, **changes):
    for name, value in {**WHOLE, **changes}.items():
        monkeypatch.setenv(PREFIX + name, value)
    return environment.providers()


def test_a_provider_belongs_to_the_agency_in_its_name(site, settings, monkeypatch):
    settings.OIDC_PROVIDERS = read(monkeypatch, VERIFIED_CLAIM="xms_edov")
    assert providers.provider_of("san-diego") == environment.Provider(
        "https://id.example.gov/staff", "site", "hunter2", "xms_edov"
    )
    assert [agency.pk for agency in providers.agencies_with_providers()] == ["san-diego"]
    providers.require_known_agencies()
    settings.OIDC_PROVIDERS = {"SANDIEGO": providers.provider_of("san-diego")}
    with pytest.raises(Refusal, match=r"PTECALC_OIDC_SANDIEGO_ISSUER names no agency.*SAN_DIEGO"):
        providers.require_known_agencies()


@pytest.mark.parametrize(
    ("name", "value"),
    [
        *((name, " ") for name in WHOLE),
        ("ISSUER", "http://id.example.gov"),
        ("ISSUER", "http://127.0.0.1.example.gov"),
        ("ISSUER", "id.example.gov"),
        ("ISSUER", "https://site:hunter2@id.example.gov"),
        ("ISSUER", "https://id.example.gov:port"),
        ("ISSUER", "https://id.example.gov/?hunter2"),
        ("ISSUER", "https://id.example.gov/.well-known/openid-configuration"),
        ("CLIENT_SECRET", "“hunter2”"),
        ("VERIFIED_CLAIM", "two words"),
        ("SECRET", "hunter2"),
    ],
)
def test_a_partial_or_bad_setting_is_refused_by_name(monkeypatch, name, value):
    with pytest.raises(ImproperlyConfigured, match=f"^{PREFIX}{name} ") as refusal:
        read(monkeypatch, **{name: value})
    assert "hunter2" not in str(refusal.value)


LINK = """
from worksheets.models import Agency
from worksheets.services.accounts.account_linking import Identity, post_for_identity
identity = Identity("https://id.example.gov", "s-1", "{}", True, "Ann")
post = post_for_identity(Agency.objects.get(pk="michigan"), identity)
print(post.user.email, post.agency.requires_authenticator)
Agency.objects.update(requires_authenticator=True)
"""


def test_a_backup_keeps_the_links_and_the_requirement(new_site, tmp_path):
    first, second = new_site(copy_of="prepared"), new_site()
    first.run("create_admin", "ann@example.gov", "--agency", "michigan", "--name", "Ann")
    assert first.python(LINK.format("ann@example.gov")) == "ann@example.gov False"
    first.run("backup", tmp_path / "backup.zip")
    second.run("restore", tmp_path / "backup.zip")
    assert second.python(LINK.format("renamed@example.gov")) == "ann@example.gov True"
