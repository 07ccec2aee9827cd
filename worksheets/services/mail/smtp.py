"""One exchange with the mail server. Nothing here touches the database."""

import base64
import re
import smtplib
import socket
import threading
from contextlib import suppress
from dataclasses import dataclass
from datetime import timedelta
from typing import Any

from django.conf import settings
from django.core.mail import EmailMessage
from django.core.mail.backends.smtp import EmailBackend
from django.core.mail.message import sanitize_address

from worksheets.services.mail import encoding

AFTER_DATA = timedelta(minutes=10)  # RFC 5321, 4.5.3.2.6: giving up sooner sends a message that was accepted again
LONGEST_EXCHANGE = timedelta(minutes=13)  # a timeout alone never ends a server that answers a byte at a time
_LOGIN_CODES = (530, 534, 535, 538)  # RFC 4954
# Enhanced status codes (RFC 3463), with Microsoft's and Google's own for a sender's rights and quotas.
_OUR_STATUS = re.compile(rb"5\.(1\.(7|8|90)|2\.25\d|4\.5|7\.(8|9|2[0-7]|57|60|\d{3}))\b")
_MAILBOX_STATUS = re.compile(rb"5\.(1\.(1|2|3|6|10)|2\.[12])\b")
_OUR_WORDS = re.compile(
    rb"relay|authenticat|authori[sz]|sender|sending|send ?as|from address|client|access denied|not verified"
    rb"|daily|hourly|per (day|hour)|rate.?limit|too many (messages|e?mails)|spf|dkim|dmarc|b(lack|lock) ?list|spamhaus",
    re.IGNORECASE,
)
_ABOUT_THE_MESSAGE = re.compile(
    rb"^5\.(2\.3|3\.4|6\.\d+)\b|spam|virus|malware|content|too (large|big)|size|no such user|user unknown",
    re.IGNORECASE,
)
_SUBMISSION_REFUSED = b"STOREDRV.Submission"  # Microsoft 365's mark for trouble with the mailbox that we send from


@dataclass(frozen=True)
class Failure:
    cause: str  # in our words: an error's own, or a server's reply, can repeat the password
    is_final: bool = False
    needs_the_operator: bool = False


def send(message: EmailMessage) -> Failure | None:
    backend = _Backend(**settings.SMTP)
    try:
        backend.open()
        assert backend.connection
        backend.connection.sendmail(
            sanitize_address(message.from_email, "utf-8"),
            [encoding.envelope_address(address) for address in message.to],
            encoding.as_seven_bits(message),
        )
    except (OSError, ValueError) as error:  # smtplib's errors are OSErrors
        return _failure(error)
    finally:
        with suppress(OSError):  # a message that was accepted stays accepted
            backend.close()
    return None


def _failure(error: Exception) -> Failure:
    code, reply = getattr(error, "smtp_code", 0), getattr(error, "smtp_error", b"")
    if isinstance(error, smtplib.SMTPRecipientsRefused):
        ((code, reply),) = error.recipients.values()
    named = f"{type(error).__name__} {code}" if code else type(error).__name__
    if not code:
        return Failure(f"The exchange with the mail server failed ({named})")
    if code < 500:
        return Failure(f"The mail server asked us to try later ({named})")
    if isinstance(error, smtplib.SMTPRecipientsRefused) and not _is_about_us(code, reply):
        return Failure(f"The mail server refused the address ({named})", is_final=True)
    if isinstance(error, smtplib.SMTPDataError) and _is_about_the_message(code, reply):
        return Failure(f"The mail server refused the message ({named})", is_final=True)
    advice = "check PTECALC_EMAIL_URL, PTECALC_FROM_EMAIL and the account's sending quota"
    return Failure(f"The mail server refused this site; {advice} ({named})", needs_the_operator=True)


def _is_about_us(code: int, reply: bytes) -> bool:
    """A server may object to our sender, login or quota at any stage. The operator can put those right."""
    if code in _LOGIN_CODES or _OUR_STATUS.match(reply) or _SUBMISSION_REFUSED in reply:
        return True
    return not _MAILBOX_STATUS.match(reply) and bool(_OUR_WORDS.search(_without_addresses(reply)))


def _is_about_the_message(code: int, reply: bytes) -> bool:
    """The recipient has been accepted by now, so a refusal that gives no cause is taken to be about us."""
    if _is_about_us(code, reply):
        return False
    return bool(_MAILBOX_STATUS.match(reply) or _ABOUT_THE_MESSAGE.search(_without_addresses(reply)))


def _without_addresses(reply: bytes) -> bytes:
    return b" ".join(word for word in reply.split() if b"@" not in word)


class _Connection(smtplib.SMTP):
    def __init__(self, *args: Any, **kwargs: Any) -> None:
        self._deadline = threading.Timer(LONGEST_EXCHANGE.total_seconds(), self._cut_off)
        self._deadline.daemon = True
        self._deadline.start()
        try:
            super().__init__(*args, **kwargs)
        except BaseException:
            self.close()
            raise

    def data(self, msg: Any) -> tuple[int, bytes]:
        assert self.sock
        self.sock.settimeout(AFTER_DATA.total_seconds())
        reply = super().data(msg)
        self.sock.settimeout(self.timeout)
        return reply

    def login(self, user: str, password: str, *, initial_response_ok: bool = True) -> tuple[int, bytes]:
        """smtplib sends only ASCII, where RFC 4616 has UTF-8."""
        if (user + password).isascii():
            return super().login(user, password, initial_response_ok=initial_response_ok)
        self.ehlo_or_helo_if_needed()
        is_plain = "PLAIN" in self.esmtp_features.get("auth", "").upper().split()
        code, reply = self.docmd("AUTH", "PLAIN" if is_plain else "LOGIN")
        for answer in [f"\0{user}\0{password}"] if is_plain else [user, password]:
            if code == 334:
                code, reply = self.docmd(base64.b64encode(answer.encode()).decode())
        if code != 235:
            raise smtplib.SMTPAuthenticationError(code, reply)
        return code, reply

    def close(self) -> None:
        self._deadline.cancel()
        super().close()

    def _cut_off(self) -> None:
        if self.sock:
            with suppress(OSError):
                self.sock.shutdown(socket.SHUT_RDWR)


class _SslConnection(_Connection, smtplib.SMTP_SSL):
    pass


class _Backend(EmailBackend):
    @property
    def connection_class(self) -> type[_Connection]:
        return _SslConnection if self.use_ssl else _Connection
