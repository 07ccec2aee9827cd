"""Files that must be whole or absent, and secrets kept in them."""

import os
import secrets
import tempfile
from functools import cache
from pathlib import Path

from worksheets.errors import Unavailable

SITE_SECRET = "site.secret"
SESSION_SECRET = "session.secret"
# Notes kept among the keys. The dot keeps them out of backups, which can be restored to either database.
ON_POSTGRESQL, RESTORING = ".on-postgresql", ".restoring"


def write_whole(path: Path, content: bytes, *, replace: bool = True) -> None:
    """Write a file that only its owner can read. A crash leaves the old file or the new one, never a part."""
    path.parent.mkdir(mode=0o700, parents=True, exist_ok=True)
    handle, temporary = tempfile.mkstemp(dir=path.parent, prefix=".")
    try:
        with os.fdopen(handle, "wb") as file:
            file.write(content)
            file.flush()
            os.fsync(file.fileno())
        if replace:
            Path(temporary).replace(path)
        else:
            os.link(temporary, path)
    except FileExistsError:
        pass  # another process got there first, and its file stands
    finally:
        Path(temporary).unlink(missing_ok=True)


def new_secret() -> bytes:
    return secrets.token_urlsafe(48).encode()


@cache
def secret(path: Path) -> str:
    """The secret in this file, made on first use."""
    try:
        if not path.exists():
            write_whole(path, new_secret(), replace=False)
        return path.read_text(encoding="ascii").strip()
    except (OSError, UnicodeDecodeError) as error:
        raise Unavailable(f"The key file {path.name} cannot be read or written. Tell the site's operator.") from error


def without_their_database(keys: Path, cause: str) -> str:
    return (
        f"The keys in {keys} belong to a site whose database is not here: {cause}. Nothing was changed. "
        "Load the site's settings and try again. For a new site, or a restore, set PTECALC_DATA_DIR to an empty folder."
    )
