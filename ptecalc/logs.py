"""Log lines with no secrets in them."""

import logging
import re

# A password-reset link is the only address that carries a secret; a URL's password can appear in a driver's error.
_SECRETS = re.compile(r"(?<=/password/reset/key/)[^\s/]+|(?<=://)[^\s/@]+:[^\s/@]+(?=@)")


class Formatter(logging.Formatter):
    def __init__(self) -> None:
        super().__init__("%(asctime)s %(levelname)s %(name)s %(message)s")

    def format(self, record: logging.LogRecord) -> str:
        return _SECRETS.sub("[hidden]", super().format(record))
