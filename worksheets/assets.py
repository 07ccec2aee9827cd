"""Where templates, static files and fixtures are: beside the code in a checkout, in `ptecalc_assets` in a wheel."""

from pathlib import Path

_PARENT = Path(__file__).resolve().parent.parent
_ROOT = _PARENT / "ptecalc_assets" if (_PARENT / "ptecalc_assets").is_dir() else _PARENT

TEMPLATES = _ROOT / "templates"
STATIC = _ROOT / "static"
FIXTURES = _ROOT / "fixtures"
