"""The resident memory of a real worker and its PDF worker, as they make 500 PDFs: drafts, signatures and approvals."""

import re
import subprocess
from pathlib import Path

from django.urls import reverse

from tests.benchmarks.measuring import page_client, report, this_site
from tests.support.http import Browser
from tests.support.world import World


def child_of(pid):
    return int(subprocess.check_output(["pgrep", "-P", str(pid)]))


def megabytes(pid):
    return int(re.search(r"VmRSS:\s+(\d+)", Path(f"/proc/{pid}/status").read_text())[1]) / 1024


def run():
    world, site, sizes = World(), this_site(), []
    san_diego = world.add_facility("san-diego")
    try:
        url = site.start("serve", PTECALC_WORKERS="1")
        worker = child_of(site.servers[0].pid)
        signer, engineer = (
            Browser(url, page_client(u).cookies["sessionid"].value) for u in (world.signer, world.engineer)
        )
        signer.get("/"), engineer.get("/")
        for number in range(167):
            worksheet = world.draft(
                world.unit(san_diego, 150_000_000, fuel="residual-oil") if number % 10 == 0 else None
            )
            assert signer.get(reverse("draft_pdf", args=[worksheet.pk])).content.startswith(b"%PDF")
            signer.post(reverse("sign", args=[worksheet.pk]), world.signing_form(worksheet))
            decide = reverse("decide", args=[worksheet.submissions.get().pk])
            assert "is approved" in engineer.post(decide, {"outcome": "approved", "permit_number": "1"}).text
            sizes.append(megabytes(child_of(worker)))
        report("The worker, after all of them", megabytes(worker), "MB", at_most=250)
    finally:
        site.close()
    for made in (100, 200, 300, 400):
        report(f"Its PDF worker, after {made} PDFs", sizes[made // 3], "MB")
    report("Its PDF worker, after 501 PDFs", sizes[-1], "MB", at_most=250)
    report(
        "Highest in the last 100, over the highest in the 100 before",
        max(sizes[-33:]) / max(sizes[-66:-33]),
        "times",
        at_most=1.02,
    )
