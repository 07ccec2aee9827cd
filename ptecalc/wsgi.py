"""For a WSGI server of your own. `ptecalc serve` is the supported way; it also prepares the data folder."""

import os

from django.core.wsgi import get_wsgi_application

os.environ.setdefault("DJANGO_SETTINGS_MODULE", "ptecalc.settings")
os.environ["PTECALC_DEMO"] = ""
application = get_wsgi_application()
