"""WeasyPrint needs Pango from the operating system. When that is missing, say how to install it."""

import contextlib
import io
import platform
from types import ModuleType

from worksheets.errors import Unavailable

_INSTALL = {
    "debian": "sudo apt-get install libpango-1.0-0 libpangoft2-1.0-0 libharfbuzz-subset0",
    "fedora": "sudo dnf install pango",
    "rhel": "sudo dnf install pango",
    "arch": "sudo pacman -S pango",
    "alpine": "sudo apk add pango fontconfig",
    "suse": "sudo zypper install libpango-1_0-0",
    "Darwin": "brew install pango",
    "Windows": "pacman -S mingw-w64-x86_64-pango   (in a shell of MSYS2, from msys2.org)",
}


def weasyprint() -> ModuleType:
    try:
        with contextlib.redirect_stdout(io.StringIO()):  # it prints advice of its own to standard output
            import weasyprint as module
    except OSError as error:
        message = f"PDFs need the Pango libraries, which are missing. Install them with:\n\n    {install_command()}"
        raise Unavailable(message) from error
    return module


def install_command() -> str:
    names = [platform.system()]
    with contextlib.suppress(OSError):
        release = platform.freedesktop_os_release()
        names += [release["ID"], *release.get("ID_LIKE", "").split()]
    return next((_INSTALL[name] for name in names if name in _INSTALL), "your package manager's “pango” package")
