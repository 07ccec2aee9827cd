"""A small HTTP client for servers that a test has started on loopback."""

import http.client
import re
from dataclasses import dataclass
from http.cookies import SimpleCookie
from urllib.parse import urlencode, urlsplit


@dataclass
class Page:
    status: int
    headers: http.client.HTTPMessage
    content: bytes
    path: str

    @property
    def text(self):
        return self.content.decode()

    @property
    def hidden(self):
        return dict(re.findall(r'<input type="hidden" name="([^"]+)" value="([^"]*)"', self.text))


class Browser:
    connect = http.client.HTTPConnection

    def __init__(self, url, session=None, headers=None):
        self.url, self.headers, self.cookies = url, headers or {}, {"sessionid": session} if session else {}

    def get(self, path, follow=True):
        return self.send("GET", path, None, follow)

    def post(self, path, form=None, follow=True):
        body = urlencode({**(form or {}), "csrfmiddlewaretoken": self.cookies["csrftoken"]}, doseq=True)
        return self.send("POST", path, body, follow)

    def send(self, method, path, body, follow):
        cookies = "; ".join(f"{name}={value}" for name, value in self.cookies.items() if value)
        headers = {"Cookie": cookies, "Content-Type": "application/x-www-form-urlencoded", **self.headers}
        connection = self.connect(urlsplit(self.url).netloc, timeout=60)
        try:
            connection.request(method, path, body, headers)
            response = connection.getresponse()
            page = Page(response.status, response.headers, response.read(), path)
        finally:
            connection.close()
        for header in page.headers.get_all("Set-Cookie", []):
            self.cookies.update({name: morsel.value for name, morsel in SimpleCookie(header).items()})
        return self.get(page.headers["Location"].partition("#")[0]) if follow and page.status == 302 else page
