import io

import pytest
from django.core.management import CommandError, call_command


@pytest.mark.parametrize("name", ["help", "privacy", "contact"])
def test_an_operators_text_is_shown_as_text_and_can_be_taken_away(site, client, tmp_path, name):
    def put(content):
        (tmp_path / "page.txt").write_bytes(content)
        call_command("set_page", name, tmp_path / "page.txt", stderr=io.StringIO())
        return client.get(f"/{name}/").text

    page = put("Call <b>us</b> at the café.\r\n\r\nOr desk@example.gov".encode("utf-8-sig"))
    assert "<p>Call &lt;b&gt;us&lt;/b&gt; at the café.</p>" in page
    assert 'href="mailto:desk@example.gov"' in page
    with pytest.raises(CommandError, match="not plain text in UTF-8"):
        put("Call us".encode("utf-16"))
    assert "Call &lt;" not in put(b"\n")
