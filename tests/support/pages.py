"""A page as a browser without JavaScript has it: type in its fields and press its buttons."""

from urllib.parse import urljoin

from lxml import html

from tests.support.world import client_of


class Page:
    def __init__(self, user, address):
        self.client = client_of(user)
        self.open(address)

    def open(self, address):
        self._show(self.client.get(address, follow=True))

    def _show(self, response):
        self.address, self.tree = response.wsgi_request.get_full_path(), html.fromstring(response.text)
        self.text = " ".join(self.tree.find(".//main").text_content().split())

    def names(self, ending):
        """The names of the fields that end so, in the page's order."""
        return [name for name in dict.fromkeys(self.tree.xpath("//main//*/@name")) if name.endswith(ending)]

    def _fields(self, name):
        return self.tree.xpath("//main//form[.//*[@name=$name]]", name=name)[0].fields

    def __getitem__(self, name):
        value = self._fields(name)[name]
        return value.strip() if isinstance(value, str) else value

    def fill(self, values):
        for name, value in values.items():
            self._fields(name)[name] = value

    def press(self, words):
        self._send(self.tree.xpath("//main//button[contains(., $words)]", words=words)[0])

    def press_enter(self, name):
        self._send(self.tree.xpath("//main//form[.//*[@name=$name]]//button", name=name)[0])

    def _send(self, button):
        form, sent = next(button.iterancestors("form")), {}
        pressed = [(button.get("name"), button.get("value", ""))] if button.get("name") else []
        for name, value in [*form.form_values(), *pressed]:
            sent.setdefault(name, []).append(value or "")
        address = urljoin(self.address, button.get("formaction") or form.get("action") or "")
        self._show(self.client.post(address, sent, follow=True))
