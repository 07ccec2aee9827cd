"""A real SMTP server on loopback."""

import asyncio
import email
import email.policy

from aiosmtpd.controller import Controller

from tests.support.processes import free_port


class Mailbox:
    """`refusals` holds a reply by command and address. It withholds its answer to mail for those in `slow_for`."""

    def __init__(self, **options):
        self.port, self.messages, self.options = free_port(), [], options
        self.refusals, self.slow_for, self.envelopes = {}, set(), []

    async def handle_MAIL(self, server, session, envelope, address, options):
        envelope.mail_from = address
        return self.refusals.get(("MAIL", address), "250 OK")

    async def handle_RCPT(self, server, session, envelope, address, options):
        envelope.rcpt_tos.append(address)
        return self.refusals.get(("RCPT", address), "250 OK")

    async def handle_DATA(self, server, session, envelope):
        (address,) = envelope.rcpt_tos
        if refusal := self.refusals.get(("DATA", address)):
            return refusal
        self.envelopes.append(envelope)
        self.messages.append(email.message_from_bytes(envelope.content, policy=email.policy.default))
        while address in self.slow_for:
            await asyncio.sleep(0.02)
        return "250 OK"

    def __enter__(self):
        self.controller = Controller(self, hostname="127.0.0.1", port=self.port, **self.options)
        self.controller.start()
        return self

    def __exit__(self, *_):
        self.controller.stop()
