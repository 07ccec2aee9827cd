"""Applicants, engineers, visitors and programs. `load.py` runs this, in a folder with the files that it reads."""

import base64
import json
import random
import re
import time
from collections import Counter
from pathlib import Path
from urllib.parse import urlsplit

from cryptography.hazmat.primitives.hashes import SHA1
from cryptography.hazmat.primitives.twofactor.totp import TOTP
from gevent.pool import Pool
from locust import HttpUser, events, task

PEOPLE = json.loads(Path("people.json").read_text())
SEEN = {"times": {}, "errors": [], "signed": [], "approved": [], "tried": [], "copies": {}, "costly": Counter()}
AT_ONCE = 5  # the most threads that one network address may have
REFERENCE = r"MI-\d+-R\d+"
chance = random.Random(50)


@events.request.add_listener
def record(name, response_time, response, exception, **_):
    if name == "costly":  # it may be refused, but only by a limit that says so
        SEEN["costly"][response.status_code] += 1
        is_told_to_wait = response.status_code == 503 and "Retry-After" in response.headers
        if not 200 <= response.status_code < 500 and not is_told_to_wait:
            SEEN["errors"].append(f"{name}: {exception}")
        return
    SEEN["times"].setdefault(name, []).append(response_time)
    if exception:
        SEEN["errors"].append(f"{name}: {exception}")


@events.user_error.add_listener
def record_error(exception, **_):
    SEEN["errors"].append(repr(exception))


@events.quitting.add_listener
def save(**_):
    Path("seen.json").write_text(json.dumps(SEEN))


def pause(least=2, most=6):
    time.sleep(chance.uniform(least, most))


def hidden_in(page):
    return dict(re.findall(r'<input type="hidden" name="([^"]+)" value="([^"]*)"', page.text))


class Person(HttpUser):
    def on_start(self):
        assert urlsplit(self.host).hostname == "127.0.0.1", "this is for a server on loopback only"
        self.me = PEOPLE.pop()
        self.client.headers["X-Forwarded-For"] = f"192.0.2.{len(PEOPLE) + 1}"
        if "session" in self.me:
            self.client.cookies.set("sessionid", self.me["session"])

    def get(self, address, name):
        self.page = self.client.get(address, name=name)

    def send(self, name, address=None, **form):
        self.page = self.client.post(address or self.page.url, {**hidden_in(self.page), **form}, name=name)

    @task
    def work(self):
        work = {"applicant": self.apply, "engineer": self.review, "visitor": self.try_it, "program": self.poll}
        (work | {"costly visitor": self.send_costly_files})[self.me["role"]]()

    def send_costly_files(self):
        self.client.headers["Connection"] = "close"  # the server drops a connection whose upload it refused unread
        files = json.loads(Path("uploads.json").read_text())
        self.client.get("/try/list/", name="costly")  # for one CSRF cookie, which the five then share
        for send in (self.send_to_the_api, self.send_to_the_pages):
            Pool(AT_ONCE).map(send, files)
            pause(0.2, 0.5)

    def send_to_the_api(self, content):
        headers = {"Content-Type": "application/json" if content.startswith("{") else "text/csv"}
        self.client.post("/api/v1/facility?agency=michigan", content.encode(), headers=headers, name="costly")

    def send_to_the_pages(self, content):
        """Upload it, import it, and ask for the facility's costliest pages. A refusal ends that early."""
        page = self.client.get("/try/list/", name="costly")
        if not page.ok:
            return
        file = ("plant.json" if content.startswith("{") else "list.csv", content.encode())
        page = self.client.post(page.url, {**hidden_in(page), "zip_code": "48933"}, files={"file": file}, name="costly")
        if page.ok and "/lists/" in page.url:
            page = self.client.post(f"{page.url}finish/", hidden_in(page), name="costly")
        if facility := re.search(r"/facilities/\d+/", page.url):
            for address in ("", "what-if/", "summary.pdf", "summary.xlsx"):
                self.client.get(facility[0] + address, name="costly")

    def try_it(self):
        self.get("/", "landing")
        pause()
        self.send("try a form", "/try/", form="mi-small-boiler")
        step, size = self.page, f"{chance.randint(10, 90)} MMBtu/hr"
        pause(0.5, 2)
        self.send("live", f"{step.url}live/", keystroke=1, heat_input=size)
        self.page = step
        pause()
        self.send("step", keystroke=9, heat_input=size)
        SEEN["tried"].append(size)
        pause()
        self.send("step", keystroke=9, control="none")
        pause()
        address = f"{self.page.url.removesuffix('check/')}print/"
        self.send("PDF: to sign by hand", address, company="Example", facility="Plant", preparer="Visitor")
        assert self.page.content.startswith(b"%PDF"), f"no PDF after {self.page.elapsed.seconds} s"
        pause(5, 10)

    def poll(self):
        self.client.headers["Authorization"] = f"Bearer {self.me['token']}"
        copy = SEEN["copies"].setdefault(self.me["token"], {"cursor": None, "states": {}})
        page = self.client.get(
            "/api/v1/submissions", params={"cursor": copy["cursor"], "limit": 10}, name="API: list"
        ).json()
        copy["cursor"] = page["cursor"]
        copy["states"] |= {each["reference"]: each["state"] for each in page["submissions"]}
        boiler = {"worksheet": "mi-small-boiler", "inputs": {"heat_input": "70 MMBtu/hr", "control": "none"}}
        result = self.client.post("/api/v1/calculate", json=boiler, name="API: calculate").json()
        assert result["emissions"]["NOx"]["potential_tons_per_yr"].startswith("30.05")
        pause(1, 3)

    def apply(self):
        self.get("/", "home")
        pause()
        self.get(f"/equipment/{self.me['units'].pop()}/", "equipment")
        pause()
        self.send("start", f"{self.page.url}start/", form="mi-small-boiler")
        for answer, typed in (("heat_input", ["7", "70 MM", "70 MMBtu/hr"]), ("control", ["none"])):
            step = self.page
            for keystroke, text in enumerate(typed):
                pause(0.5, 2)
                self.send("live", f"{step.url}live/", keystroke=keystroke, **{answer: text})
                self.page = step
            pause()
            self.send("step", keystroke=9, **{answer: typed[-1]})
        pause()
        worksheet = self.page.url.removesuffix("check/")
        self.get(f"{worksheet}draft.pdf", "PDF: draft")
        pause(5, 10)
        self.get(f"{worksheet}sign/", "signing page")
        pause(12, 20)
        code = TOTP(base64.b32decode(self.me["secret"]), 6, SHA1(), 30).generate(time.time()).decode()
        self.send("PDF: sign", certified="on", title="Manager", password=self.me["password"], code=code)
        SEEN["signed"].append(re.search(f"Signed and submitted as ({REFERENCE})", self.page.text)[1])
        pause()

    def review(self):
        pause()
        self.get("/agencies/michigan/queue/?assignee=nobody", "queue")
        if waiting := re.findall(r'href="(/review/\d+/)"', self.page.text):
            pause(1, 3)
            self.get(address := chance.choice(waiting), "review")
            if 'name="claim"' not in self.page.text:
                return
            with self.client.post(
                f"{address}assign/",
                {"claim": "", "csrfmiddlewaretoken": self.client.cookies["csrftoken"]},
                name="claim",
                catch_response=True,
            ) as claim:
                if claim.status_code == 409:  # a colleague was quicker, and this engineer was told
                    return claim.success()
            pause(4, 10)
            self.send("PDF: approve", f"{address}decide/", outcome="approved", permit_number="1")
            SEEN["approved"].append(re.search(f"({REFERENCE}) is approved", self.page.text)[1])
