"""A message as bytes that any mail server takes, and that any mail program shows as they were typed."""

import re
from email.charset import QP, Charset
from email.header import Header

from django.core.mail import EmailMessage
from django.core.mail.message import sanitize_address
from django.utils.encoding import punycode

_ENCODED_WORD = "=?"  # a mail program decodes what follows this in a header (RFC 2047)
_SEVEN_BIT_LINE = re.compile(r"[\t -~]{0,998}")  # RFC 5322, 2.1.1


def as_seven_bits(message: EmailMessage) -> bytes:
    mime = message.message()
    subject = str(message.subject)
    if _ENCODED_WORD in subject or not subject.isascii():
        mime.replace_header("Subject", Header(subject, "utf-8", header_name="Subject"))
    mime.replace_header("To", ", ".join(map(_header_address, message.to)))
    body = str(message.body)
    if not all(map(_SEVEN_BIT_LINE.fullmatch, body.split("\n"))):
        charset = Charset("utf-8")
        charset.body_encoding = QP
        del mime["Content-Transfer-Encoding"]
        mime.set_payload(body, charset)
    return mime.as_bytes(linesep="\r\n")  # type: ignore[call-arg]  # Django's own method has this argument


def envelope_address(address: str) -> str:
    """Django would decode a mailbox's name that looks like an encoded word, and so send to someone else."""
    mailbox, _, domain = address.rpartition("@")
    return f"{mailbox}@{punycode(domain)}" if _ENCODED_WORD in mailbox else sanitize_address(address, "utf-8")


def _header_address(address: str) -> str:
    """No encoded word is allowed in an address, so a look-alike is quoted, with its question marks escaped."""
    if _ENCODED_WORD not in address:
        return envelope_address(address)
    mailbox, _, domain = envelope_address(address).rpartition("@")
    escaped = mailbox.strip('"').replace("?", "\\?")
    return f'"{escaped}"@{domain}'
