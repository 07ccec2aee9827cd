"""A real pgbouncer on loopback, in transaction mode."""

import getpass
import os
import socket
import subprocess
import tempfile
from contextlib import contextmanager
from pathlib import Path
from urllib.parse import urlsplit

from tests.support.processes import free_port, wait_until
from tests.support.tools import need

# Round robin, and a reset after every transaction, make anything that leans on session state fail at once.
SETTINGS = """
[databases]
* = host={host} port={server_port} user={user} {password}
[pgbouncer]
listen_addr = 127.0.0.1
listen_port = {port}
unix_socket_dir =
auth_type = any
pool_mode = transaction
server_round_robin = 1
server_reset_query = DISCARD ALL
server_reset_query_always = 1
"""


def is_listening(port):
    with socket.socket() as probe:
        return probe.connect_ex(("127.0.0.1", port)) == 0


@contextmanager
def pooled(url):
    """Yields the address of the same database, through the pooler."""
    program, server, port = need("pgbouncer"), urlsplit(url), free_port()
    user, password = server.username or getpass.getuser(), f"password={server.password}" if server.password else ""
    with tempfile.TemporaryDirectory() as folder:
        Path(folder).chmod(0o755)
        settings = Path(folder, "pgbouncer.ini")
        settings.write_text(
            SETTINGS.format(
                host=server.hostname, server_port=server.port or 5432, user=user, password=password, port=port
            )
        )
        as_nobody = ["--user", "nobody"] if os.geteuid() == 0 else []  # it will not run as root
        process = subprocess.Popen([program, "--quiet", *as_nobody, settings])
        try:
            wait_until(lambda: is_listening(port), "pgbouncer")
            yield server._replace(netloc=f"{user}@127.0.0.1:{port}").geturl()
        finally:
            process.terminate()
            process.wait()
