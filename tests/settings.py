"""The site's own settings, in a scratch folder, on a real database file (or on DATABASE_URL)."""

import atexit
import os
import shutil
import tempfile

_folder = tempfile.mkdtemp(prefix="ptecalc-tests-")
atexit.register(shutil.rmtree, _folder, ignore_errors=True)
for _name in [name for name in os.environ if name.startswith("PTECALC_")]:
    del os.environ[_name]
os.environ.update(PTECALC_DATA_DIR=_folder, PTECALC_SITE_URL="http://localhost")

from ptecalc.settings import *  # noqa: E402, F403
from ptecalc.settings import DATABASES, LOGGING  # noqa: E402

if "sqlite" in DATABASES["default"]["ENGINE"]:
    DATABASES["default"]["TEST"] = {"NAME": DATABASES["default"]["NAME"]}  # where a server started on this folder looks
DATABASES["default"]["CONN_MAX_AGE"] = 0
ALLOWED_HOSTS = ["testserver", "localhost", "127.0.0.1"]
STORAGES = {"staticfiles": {"BACKEND": "django.contrib.staticfiles.storage.StaticFilesStorage"}}
STATIC_ROOT = None
WHITENOISE_AUTOREFRESH = WHITENOISE_USE_FINDERS = True
LOGGING["loggers"]["ptecalc.requests"]["level"] = "WARNING"
