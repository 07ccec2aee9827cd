"""The snippets in docs/operations.md, each given to the program that reads it."""

import configparser
import http.client
import json
import os
import re
import ssl
import subprocess
import sys
from functools import partial
from pathlib import Path

import pytest
from django.core.files.uploadedfile import SimpleUploadedFile
from django.test.client import BOUNDARY, MULTIPART_CONTENT, encode_multipart
from django.urls import reverse

from tests.support.http import Browser
from tests.support.pooler import is_listening
from tests.support.processes import ROOT, free_port, production, wait_until
from tests.support.tls import tls_certificate
from tests.support.tools import need
from tests.support.world import PASSWORD, picture
from worksheets.services.drafts import attachments

AWKWARD = {
    "DATABASE_URL": "postgres://u:p@127.0.0.1/site?sslmode=require&application_name=ptecalc",
    "PTECALC_DATA_DIR": "/srv/air permits/$HOME/`id`/#1;*=",
    "PTECALC_FROM_EMAIL": """O'Brien's "Air" Office <permits@example.gov>""",
}
NGINX = """
daemon off; master_process off; pid nginx.pid; error_log error.log;
events {{}}
http {{
    access_log off;
    {temporary_paths}
    server {{
        listen 127.0.0.1:{port} ssl; ssl_certificate tls.pem; ssl_certificate_key tls.pem;
        {snippet}
    }}
}}
"""


def snippet(language, containing=""):
    blocks = re.findall(rf"^```{language}\n(.*?)^```", (ROOT / "docs" / "operations.md").read_text(), re.M | re.S)
    (found,) = [block for block in blocks if containing in block]
    return found


@pytest.mark.parametrize("shell", ["bash", "sh"])
def test_the_settings_reach_a_command_as_they_are_written(tmp_path, shell):
    quoted = {"PTECALC_WORKERS": "'4'", "PTECALC_EMAIL_URL": '"smtp://a:b&c@127.0.0.1"'}  # systemd unwraps these
    lines = ["# A comment", "", *(f"{name}={value}" for name, value in {**AWKWARD, **quoted}.items())]
    (tmp_path / "env").write_text("\n".join(lines))  # with no end to its last line
    steps = snippet("sh", "/etc/ptecalc.env").replace("/etc/ptecalc.env", str(tmp_path / "env")).splitlines()
    loading = [step for step in steps if not step.startswith(("sudo ", "ptecalc "))]
    show = f"{sys.executable} -c 'import json, os; print(json.dumps(dict(os.environ)))'"
    done = subprocess.run(
        [shell, "-c", "\n".join([*loading, show])], env={"PATH": os.defpath}, capture_output=True, text=True
    )
    assert done.stderr == ""
    expected = {**AWKWARD, **{name: value[1:-1] for name, value in quoted.items()}}
    assert {name: json.loads(done.stdout).get(name) for name in expected} == expected


def test_systemd_accepts_the_unit_and_it_outlasts_a_database_that_is_late(tmp_path):
    text = snippet("ini").replace("/opt/ptecalc/bin", str(Path(sys.executable).parent))
    (tmp_path / "ptecalc.service").write_text(text)
    done = subprocess.run(
        [need("systemd-analyze"), "verify", tmp_path / "ptecalc.service"], capture_output=True, text=True
    )
    assert (done.returncode, [line for line in done.stderr.splitlines() if "ptecalc" in line]) == (0, [])
    unit = configparser.ConfigParser()
    unit.read_string(text)
    assert {"network-online.target", "postgresql.service"} <= set(unit["Unit"]["After"].split())
    assert "network-online.target" in unit["Unit"]["Wants"]
    assert unit["Unit"]["StartLimitIntervalSec"] == "0"  # or systemd gives up after five quick failures
    assert unit["Service"].getint("RestartSec") > 0


@pytest.fixture
def behind_nginx(same_site, tmp_path):
    """A browser on the site's public address."""
    program, port = need("nginx"), free_port()
    public = f"https://localhost:{port}"
    upstream = same_site.start("serve", **production(free_port(), PTECALC_SITE_URL=public, PTECALC_WORKERS="1"))
    paths = " ".join(f"{kind}_temp_path {kind};" for kind in ("client_body", "proxy", "fastcgi", "uwsgi", "scgi"))
    location = snippet("nginx").replace("http://127.0.0.1:8000", upstream)
    (tmp_path / "nginx.conf").write_text(NGINX.format(temporary_paths=paths, port=port, snippet=location))
    (tmp_path / "tls.pem").write_bytes(tls_certificate())
    proxy = subprocess.Popen([program, "-p", tmp_path, "-c", "nginx.conf", "-e", "error.log"])
    try:
        wait_until(lambda: proxy.poll() is not None or is_listening(port), "nginx")
        assert proxy.poll() is None, (tmp_path / "error.log").read_text()
        browser = Browser(public, headers={"Origin": public, "X-Forwarded-For": "192.0.2.1"})
        trusting = ssl.create_default_context(cafile=tmp_path / "tls.pem")
        browser.connect = partial(http.client.HTTPSConnection, context=trusting)
        yield browser
    finally:
        proxy.terminate()
        proxy.wait()


def test_a_person_signs_in_and_uploads_the_largest_file_through_nginx(behind_nginx, same_site, committed_world):
    browser, worksheet = behind_nginx, committed_world.draft()
    assert "max-age" in browser.get(reverse("account_login")).headers["Strict-Transport-Security"]
    home = browser.post(reverse("account_login"), {"login": committed_world.preparer.email, "password": PASSWORD})
    assert "Signed in as Test Preparer" in home.text

    file = SimpleUploadedFile("plate.png", picture().ljust(attachments.LARGEST, b"\0"))
    form = {"csrfmiddlewaretoken": browser.cookies["csrftoken"], "kind": "other", "file": file}
    browser.headers["Content-Type"] = MULTIPART_CONTENT
    page = browser.send("POST", reverse("attach", args=[worksheet.pk]), encode_multipart(BOUNDARY, form), follow=True)
    assert "plate.png is attached" in page.text

    log = same_site.log.read_text()
    assert "127.0.0.1 POST /accounts/login/ 302" in log
    assert "192.0.2.1" not in log  # what the client claimed
