"""The `ptecalc` command."""

import atexit
import gc
import io
import os
import sys
from importlib.metadata import version

from django.core.exceptions import ImproperlyConfigured
from django.core.management import execute_from_command_line
from django.db import OperationalError

from worksheets import garbage
from worksheets.errors import Refusal

USAGE = """\
usage: ptecalc COMMAND [options]

  demo                 Serve the site with sample data, on this computer only
  serve                Run the production server
  calculate            Fill one worksheet from a JSON file
  facility             Add up a facility's potential to emit from an equipment list
  verify               Say whether a PDF is an unaltered record of this site
  add_agency           Add an agency, with its territory and first administrator
  add_form             Publish an agency's factor sheet from a JSON file
  create_admin         Create an agency's first administrator
  reset_authenticator  Let someone who has lost their phone sign in again
  seal_key             Show, install or rotate the keys that seal records
  set_page             Put your own text on the help, privacy or contact page
  load_factors         Load factor tables from fixture files
  check_records        Check the event log's chain and every stored record
  export_records       Write every copy of record to a folder
  send_outbox          Send waiting email now
  backup               Write the whole site, keys included, to one file
  restore              Fill an empty site from a backup

`ptecalc COMMAND --help` gives a command's options. Django's own commands work too, except those that erase records.
"""


def main() -> None:
    if isinstance(sys.stdout, io.TextIOWrapper):
        sys.stdout.reconfigure(errors="backslashreplace")  # a name with an accent, on an ASCII terminal
    command = sys.argv[1] if len(sys.argv) > 1 else "--help"
    if command == "--version":
        return print(version("ptecalc"))
    if command in ("-h", "--help") or sys.argv[1:] == ["help"]:
        return print(USAGE, end="")
    if command == "flush":
        sys.exit(
            "ptecalc: flush would erase the site's records, which are permanent. Nothing was changed. "
            "To begin again, use an empty PTECALC_DATA_DIR and an empty database."
        )
    garbage.collect_rarely()
    atexit.register(gc.freeze)  # or every object is searched for cycles on the way out
    os.environ.setdefault("DJANGO_SETTINGS_MODULE", "ptecalc.settings")
    # Set either way, so that no stray variable can turn on one-click sign-in for a real site.
    os.environ["PTECALC_DEMO"] = "1" if command == "demo" else ""
    try:
        __import__(os.environ["DJANGO_SETTINGS_MODULE"])
        execute_from_command_line(["ptecalc", *sys.argv[1:]])
    except (ImproperlyConfigured, OperationalError, Refusal) as error:
        sys.exit(f"ptecalc: {error}")
