"""A site of its own, driven through the real `ptecalc` command."""

import os
import shutil
import signal
import socket
import subprocess
import sys
import tempfile
import time
import urllib.request
import uuid
from pathlib import Path
from urllib.parse import urlsplit

ROOT = Path(__file__).resolve().parents[2]
POSTGRES = os.environ.get("DATABASE_URL", "")

PRODUCTION = {
    "PTECALC_SITE_URL": "http://127.0.0.1",
    "PTECALC_EMAIL_URL": "smtp://127.0.0.1:{}",
    "PTECALC_FROM_EMAIL": "permits@example.com",
}


def production(mail_port, **changes):
    return {**{name: value.format(mail_port) for name, value in PRODUCTION.items()}, **changes}


def free_port():
    with socket.create_server(("127.0.0.1", 0)) as listener:
        return listener.getsockname()[1]


def wait_until(condition, what, seconds=90):
    deadline = time.monotonic() + seconds
    while not (result := condition()):
        assert time.monotonic() < deadline, f"gave up waiting for {what}"
        time.sleep(0.05)
    return result


def administer(postgres, statement):
    import psycopg

    with psycopg.connect(postgres, autocommit=True) as connection:
        connection.execute(statement)


class Site:
    """On PostgreSQL when the tests are, unless `postgres` says otherwise. Its database there copies `template`."""

    root = ROOT

    def __init__(self, folder, postgres=POSTGRES, template="template1"):
        self.folder, self.servers, self.postgres = Path(folder), [], postgres
        self.logs = Path(tempfile.mkdtemp(prefix="ptecalc-logs-"))
        inherited = {k: v for k, v in os.environ.items() if not k.startswith(("PTECALC_", "DJANGO_", "DATABASE_URL"))}
        self.env = {**inherited, "PTECALC_DATA_DIR": str(folder)}
        if postgres:
            self.database = f"ptecalc_{uuid.uuid4().hex}"
            administer(postgres, f"CREATE DATABASE {self.database} TEMPLATE {template}")
            self.env["DATABASE_URL"] = urlsplit(postgres)._replace(path=f"/{self.database}").geturl()

    def command(self, *arguments):
        return [sys.executable, str(self.root / "manage.py"), *map(str, arguments)]

    def run(self, *arguments, ok=True, **env):
        done = subprocess.run(
            self.command(*arguments), env={**self.env, **env}, capture_output=True, text=True, timeout=300
        )
        assert (done.returncode == 0) == ok, done.stdout + done.stderr
        assert "Traceback" not in done.stderr
        return done

    def python(self, code):
        """Run Python against this site's database, and return what it prints."""
        return self.run("shell", "--verbosity", "0", "--command", code).stdout.strip()

    def start(self, command, port=None, **env):
        port = port or free_port()
        self.log = self.logs / f"{port}.log"
        with self.log.open("a") as log:
            arguments, env = self.command(command, "--port", port), {**self.env, **env}
            server = subprocess.Popen(arguments, env=env, stdout=log, stderr=log, start_new_session=True)
        self.servers.append(server)
        url = f"http://127.0.0.1:{port}"

        def is_up():
            assert server.poll() is None, self.log.read_text()
            try:
                return urllib.request.build_opener(urllib.request.ProxyHandler({})).open(f"{url}/healthz", timeout=30)
            except OSError:
                return None

        wait_until(is_up, "the server").close()
        return url

    def kill(self):
        while self.servers:
            server = self.servers.pop()
            if server.poll() is None:
                os.killpg(server.pid, signal.SIGKILL)
            server.wait()

    def close(self):
        self.kill()
        shutil.rmtree(self.logs)
        if self.postgres:
            administer(self.postgres, f"DROP DATABASE {self.database} WITH (FORCE)")
