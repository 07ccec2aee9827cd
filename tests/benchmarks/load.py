"""Fifty people for two minutes, with Locust, against a server that this starts on loopback.

One of them is a visitor who sends the costliest files that `visitors` has found, five at a time.
"""

import json
import statistics
import subprocess
import sys
import tempfile
from collections import Counter
from pathlib import Path

from allauth.mfa.totp.internal.auth import TOTP

from tests.benchmarks.measuring import page_client, percentile_95, report, this_site
from tests.benchmarks.visitors import uploads
from tests.support.http import Browser
from tests.support.mailbox import Mailbox
from tests.support.processes import wait_until
from tests.support.world import PASSWORD, SECRET, World, person
from worksheets.models import AgencyStaff, Decision, Membership, OutboxMessage, Submission, Worksheet
from worksheets.services.accounts import api_tokens, signing_authority
from worksheets.services.records import audit

ROLES = ["engineer", "visitor", "applicant", "applicant", "program", "engineer", *["applicant"] * 3, "visitor"] * 5
ROLES[-1] = "costly visitor"  # the last is the first to start
SECONDS = 120


def people(world):
    for number, role in enumerate(ROLES):
        if "visitor" in role:
            yield {"role": role}
            continue
        user, units = person(f"person-{number}"), []
        if role == "applicant":
            TOTP.activate(user, SECRET)
            Membership.objects.create(user=user, company=world.company, role="signer")
            asked = signing_authority.request_authority(user, world.company, world.agency, "Manager")
            signing_authority.grant(world.admin, asked, "Admin", "Benchmark", world.agency.today())
            units = [world.unit(heat_input=None, control="").pk for _ in range(6)]
        else:
            AgencyStaff.objects.create(user=user, agency=world.agency)
        if role == "program":
            yield {"role": role, "token": api_tokens.create_token(user, "Benchmark", 1)[1]}
        else:
            session = page_client(user).cookies["sessionid"].value
            yield {"role": role, "session": session, "units": units, "password": PASSWORD, "secret": SECRET}


def programs_out_of_step(url, copies):
    """Each asks once more from where it had got to, and must then hold just what the site does."""
    stored, wrong = dict(Submission.objects.values_list("reference", "state")), 0
    for token, copy in copies.items():
        browser = Browser(url, headers={"Authorization": f"Bearer {token}"})
        rest = json.loads(browser.get(f"/api/v1/submissions?limit=500&cursor={copy['cursor']}").text)["submissions"]
        wrong += copy["states"] | {each["reference"]: each["state"] for each in rest} != stored
    return wrong


def run():
    site, mailbox, world = this_site(), Mailbox(), World()
    with tempfile.TemporaryDirectory() as folder, mailbox:
        Path(folder, "people.json").write_text(json.dumps(list(people(world))))
        Path(folder, "uploads.json").write_text(json.dumps([content.decode() for content in uploads().values()]))
        OutboxMessage.objects.all().delete()
        try:
            # As if behind a proxy, so that each visitor has an address, and so an allowance, of their own.
            url = site.start("serve", PTECALC_EMAIL_URL=f"smtp://127.0.0.1:{mailbox.port}", PTECALC_PROXY_COUNT="1")
            options = [
                "--headless",
                "--users",
                "50",
                "--spawn-rate",
                "2",
                "--run-time",
                f"{SECONDS}s",
                "--stop-timeout",
                "60",
            ]
            command = [
                sys.executable,
                "-m",
                "locust",
                "-f",
                Path(__file__).with_name("locustfile.py"),
                "--host",
                url,
                *options,
            ]
            subprocess.run(
                [*command, "--only-summary", "--loglevel", "WARNING"],
                cwd=folder,
                capture_output=True,
                timeout=SECONDS + 120,
                check=False,
            )
            wait_until(lambda: not OutboxMessage.objects.filter(sent_at=None).exists(), "the outbox to empty")
            seen = json.loads(Path(folder, "seen.json").read_text())
            out_of_step = programs_out_of_step(url, seen["copies"])
        finally:
            site.close()
    requests = sum(map(len, seen["times"].values()))
    pages = [time for name, times in seen["times"].items() if not name.startswith("PDF") for time in times]
    print(f"  {requests:,} requests, {len(seen['signed'])} signed, {len(seen['approved'])} approved")
    print(f"  The costly visitor's requests, by status: {dict(sorted(seen['costly'].items()))}")
    report("Errors", len(seen["errors"]), "", at_most=0)
    for error, count in Counter(seen["errors"]).most_common(5):
        print(f"    {count} times: {error}")
    stored = [
        Submission.objects.values_list("reference", flat=True),
        Decision.objects.values_list("submission__reference", flat=True),
    ]
    wrong = sum(
        sorted(told) != sorted(kept) for told, kept in zip((seen["signed"], seen["approved"]), stored, strict=True)
    )
    report("Lost, doubled or unverifiable records", wrong + len(list(audit.record_faults())), "", at_most=0)
    visitors = Worksheet.objects.filter(created_by__guest_until__isnull=False, equipment__facility__lists=None)
    kept = [each.answers.get("heat_input") for each in visitors]
    report(
        f"Visitors' drafts lost or doubled, of {len(seen['tried'])}",
        sorted(kept) != sorted(seen["tried"]),
        "",
        at_most=0,
    )
    report(f"API clients whose copy differs, of {len(seen['copies'])}", out_of_step, "", at_most=0)
    report("Emails lost or doubled", abs(len(mailbox.messages) - OutboxMessage.objects.count()), "", at_most=0)
    report("Everyone else's pages, median", statistics.median(pages), "ms")
    report("Everyone else's pages, 95th percentile", percentile_95(pages), "ms")
    for name, times in sorted(seen["times"].items()):
        if name.startswith("PDF"):
            report(f"{name}, 95th percentile", percentile_95(times), "ms")
