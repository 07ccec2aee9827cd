"""The web server behind `serve` and `demo`: gunicorn, or waitress on Windows."""

import socket
import sys
from argparse import ArgumentTypeError
from typing import Any

from django.conf import settings
from django.core.management import call_command
from django.core.wsgi import get_wsgi_application
from django.db import connections
from django.urls import reverse

from worksheets import garbage
from worksheets.documents.pdf import fonts, pdf_workers, rendering, system_libraries
from worksheets.errors import Refusal
from worksheets.major_source.thresholds import counties
from worksheets.services.accounts import guests
from worksheets.services.jobs import processes
from worksheets.services.mail import outbox
from worksheets.services.operations import installation, key_expiry
from worksheets.text import whole_number

THREADS = 8


def port(text: str) -> int:
    if not (number := whole_number(text)) or number > 65535:
        raise ArgumentTypeError("a port is a number from 1 to 65535")
    return number


def first_free_port(start: int) -> int:
    return next((number for number in range(start, start + 50) if not _why_not_free("127.0.0.1", number)), start)


def get_ready(host: str, number: int) -> None:
    system_libraries.weasyprint()
    if cause := _why_not_free(host, number):
        raise Refusal(f"Cannot listen on {host}:{number}: {cause}. Choose another with --port.")
    rendering.release_fonts()  # each PDF worker loads fonts of its own
    with installation.setup_lock():
        fonts.sweep_copies()
        call_command("collectstatic", verbosity=0, interactive=False)
    reverse("home")  # imports every view once, before the workers fork
    counties.zip_area("20001")  # loads the table of ZIP codes, which the workers then share
    garbage.finish_starting()


def serve(host: str, number: int, workers: int) -> None:
    application = get_wsgi_application()
    connections.close_all()
    if sys.platform == "win32":
        import waitress

        _start_worker()
        return waitress.serve(application, host=host, port=number, threads=THREADS, clear_untrusted_proxy_headers=False)

    from gunicorn.app.base import BaseApplication

    options = {
        "bind": f"[{host}]:{number}" if ":" in host else f"{host}:{number}",
        "workers": workers,
        "worker_class": "gthread",
        "threads": THREADS,
        "timeout": 60,
        "keepalive": 75,  # longer than a proxy or browser keeps one, so that we never close it as a request arrives
        "graceful_timeout": 2 if settings.DEMO else 20,
        "loglevel": "warning",
        "forwarded_allow_ips": "",  # PTECALC_PROXY_COUNT alone decides whether forwarded headers are believed
        "control_socket_disable": True,
        "post_worker_init": lambda worker: _start_worker(),
    }

    class Server(BaseApplication):
        def load_config(self) -> None:
            for name in options.keys() & self.cfg.settings.keys():
                self.cfg.set(name, options[name])

        def load(self) -> Any:
            return application

    Server().run()


def _start_worker() -> None:
    # A page gives up the interpreter at every query, and beside a long one would wait the default 5 ms to get it back.
    sys.setswitchinterval(0.0005)
    pdf_workers.start(settings.PDFS_AT_ONCE)
    processes.enable_job_processes()
    guests.start_deleting_expired_guests()
    if settings.SMTP:
        outbox.start_sender()
        key_expiry.start_watching_keys()


def _why_not_free(host: str, number: int) -> str:
    try:
        socket.create_server((host, number), family=socket.AF_INET6 if ":" in host else socket.AF_INET).close()
    except OSError as error:
        return (error.strerror or str(error)).split(" (")[0].lower()
    return ""
