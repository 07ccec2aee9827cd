"""Settings that come from the environment, each refused by name when it is wrong."""

import os
import re
from dataclasses import dataclass, field
from email.utils import parseaddr
from pathlib import Path
from typing import Any
from urllib.parse import urlsplit

import environ
from django.core.exceptions import ImproperlyConfigured

LOOPBACK = ("127.0.0.1", "localhost", "::1")
REQUIRED_TO_SERVE = {
    "PTECALC_SITE_URL": "the address that people use, such as https://permits.example.gov",
    "PTECALC_EMAIL_URL": "the mail server, such as smtp+tls://user:password@mail.example.gov:587",
    "PTECALC_FROM_EMAIL": "the sender of the site's email, such as permits@example.gov",
}
_PROVIDER_SETTING = re.compile(r"PTECALC_OIDC_([A-Z0-9_]+)_(ISSUER|CLIENT_ID|CLIENT_SECRET|VERIFIED_CLAIM)")


@dataclass(frozen=True)
class Provider:
    """One agency's OpenID Connect provider."""

    issuer: str  # with no slash at its end
    client_id: str
    client_secret: str = field(repr=False)
    verified_claim: str = "email_verified"


def text(name: str, default: str = "") -> str:
    return os.environ.get(name, "").strip() or default


def number(name: str, default: int, least: int = 0) -> int:
    value = text(name, str(default))
    if not value.isdecimal() or int(value) < least:
        raise ImproperlyConfigured(f"{name} must be a whole number of {least} or more, not “{value}”.")
    return int(value)


def missing_to_serve() -> list[str]:
    return [f"{name} is not set. It is {meaning}." for name, meaning in REQUIRED_TO_SERVE.items() if not text(name)]


def site_url() -> str:
    url = text("PTECALC_SITE_URL", "https://localhost").rstrip("/")
    try:
        parts = urlsplit(url)
        secure = parts.scheme == "https" or (parts.scheme == "http" and parts.hostname in LOOPBACK)
        valid = secure and parts.hostname and parts.port != 0 and not (parts.path or parts.query or parts.username)
    except ValueError:
        valid = False
    if not valid:
        raise ImproperlyConfigured(
            "PTECALC_SITE_URL must be an https:// address with no path. Plain http:// is for 127.0.0.1 only."
        )
    return url


def is_protected(url: str) -> bool:
    """Whether this is a plain address to which a secret can travel: by https, or without leaving this computer."""
    try:
        parts = urlsplit(url)
        secure = parts.scheme == "https" or (parts.scheme == "http" and parts.hostname in LOOPBACK)
        has_host = bool(parts.hostname) and parts.port != 0 and "@" not in parts.netloc
    except ValueError:
        return False
    return secure and has_host and not re.search(r"[^!-~]|[\\#]", url)


def providers() -> dict[str, Provider]:
    """By the agency's part of the variables' names. No message repeats a value, which may be a misplaced secret."""
    agencies = set()
    for name in sorted(name for name in os.environ if name.startswith("PTECALC_OIDC_") and text(name)):
        if not (match := _PROVIDER_SETTING.fullmatch(name)):
            raise ImproperlyConfigured(
                f"{name} is not a setting. Use PTECALC_OIDC_<AGENCY>_ISSUER, _CLIENT_ID, _CLIENT_SECRET or "
                "_VERIFIED_CLAIM, with the agency's id in upper case and its hyphens as underscores."
            )
        agencies.add(match[1])
    return {agency: _provider(f"PTECALC_OIDC_{agency}") for agency in sorted(agencies)}


def _provider(prefix: str) -> Provider:
    required = [f"{prefix}_ISSUER", f"{prefix}_CLIENT_ID", f"{prefix}_CLIENT_SECRET"]
    if missing := [name for name in required if not text(name)]:
        raise ImproperlyConfigured(f"{' and '.join(missing)} must be set too, or no {prefix}_ variable at all.")
    issuer, client_id, client_secret = map(text, required)
    if not is_protected(issuer) or "?" in issuer or "/.well-known/" in issuer:
        raise ImproperlyConfigured(
            f"{prefix}_ISSUER must be the provider's https:// issuer address, with no query and no /.well-known/ "
            "part. Plain http:// is for 127.0.0.1 only."
        )
    for name in required[1:]:
        if not (text(name).isascii() and text(name).isprintable()):
            raise ImproperlyConfigured(f"{name} must be printable ASCII. Copy it again from the provider.")
    claim = text(f"{prefix}_VERIFIED_CLAIM", Provider.verified_claim)
    if not re.fullmatch(r"[!-~]+", claim):
        raise ImproperlyConfigured(f"{prefix}_VERIFIED_CLAIM must be the name of one claim, such as xms_edov.")
    return Provider(issuer.rstrip("/"), client_id, client_secret, claim)


def from_email() -> str:
    sender = text("PTECALC_FROM_EMAIL", "ptecalc@localhost")
    if "@" not in parseaddr(sender)[1]:
        raise ImproperlyConfigured(f"PTECALC_FROM_EMAIL must be an email address, not “{sender}”.")
    return sender


def smtp() -> dict[str, Any]:
    """Arguments for Django's SMTP backend; empty if no server is set."""
    if not (url := text("PTECALC_EMAIL_URL")):
        return {}
    problem = ImproperlyConfigured("PTECALC_EMAIL_URL must look like smtp://, smtp+tls:// or smtp+ssl://host:port.")
    try:
        scheme, config = urlsplit(url).scheme, environ.Env.email_url_config(url)
    except (ValueError, ImproperlyConfigured):
        raise problem from None
    ports = {"smtp": 25, "smtp+tls": 587, "smtp+ssl": 465}
    if scheme not in ports or not config["EMAIL_HOST"]:
        raise problem
    return {
        "host": config["EMAIL_HOST"],
        "port": config["EMAIL_PORT"] or ports[scheme],
        "username": config["EMAIL_HOST_USER"] or "",
        "password": config["EMAIL_HOST_PASSWORD"] or "",
        "use_tls": scheme == "smtp+tls",
        "use_ssl": scheme == "smtp+ssl",
        "timeout": 20,
    }


def database(data_dir: Path) -> dict[str, Any]:
    reuse = {"CONN_MAX_AGE": 600, "CONN_HEALTH_CHECKS": True}
    if not (url := text("DATABASE_URL")):
        options = {
            # A deferred transaction that later writes fails at once if another writer got in first.
            "transaction_mode": "IMMEDIATE",
            "timeout": 20,
            "init_command": "PRAGMA journal_mode=WAL; PRAGMA synchronous=FULL;",
        }
        return {"ENGINE": "ptecalc.databases.sqlite", "NAME": data_dir / "site.sqlite3", "OPTIONS": options, **reuse}
    if not url.startswith(("postgres://", "postgresql://")):
        raise ImproperlyConfigured("DATABASE_URL must begin with postgres://. Leave it unset to use SQLite.")
    try:
        import psycopg  # noqa: F401

        config = environ.Env.db_url_config(url)
        options = {"connect_timeout": 10, **config.get("OPTIONS", {})}
        return {**config, "ENGINE": "ptecalc.databases.postgresql", "OPTIONS": options, **reuse}
    except ImportError:
        raise ImproperlyConfigured("DATABASE_URL needs the `postgres` extra: pip install '.[postgres]'") from None
    except ValueError:
        raise ImproperlyConfigured("DATABASE_URL must look like postgres://user:password@host:port/name.") from None
