import io
import json

import pytest
from django.core.management import CommandError, call_command

from tests.support.tools import pdf_data, pdf_text
from tests.support.world import pdf_of

REQUEST = {
    "worksheet": "mi-small-boiler",
    "company": "Café",
    "inputs": {"heat_input": "70 MMBtu/hr", "control": "none"},
}


def calculate(folder, content):
    (folder / "in.json").write_bytes(content if isinstance(content, bytes) else json.dumps(content).encode())
    out = io.StringIO()
    call_command("calculate", folder / "in.json", stdout=out)
    return json.loads(out.getvalue())


def test_the_command_prepares_an_empty_folder_and_prints_only_the_result(new_site, tmp_path):
    (tmp_path / "in.json").write_text(json.dumps(REQUEST))
    done = new_site().run("calculate", tmp_path / "in.json", "--pdf", tmp_path / "out.pdf")
    result = json.loads(done.stdout)
    assert done.stderr == ""
    assert result["lines"]["B"]["value"].startswith("68627.450980392")
    assert (result["lines"]["B"]["display"], result["lines"]["B"]["unit"]) == ("68,627.45", "ft3/hr")
    assert all(text in pdf_text((tmp_path / "out.pdf").read_bytes()) for text in ("DRAFT", "Café", "30.06"))


@pytest.mark.real_pdf
def test_to_sign_writes_the_form_for_signing_by_hand(site, tmp_path):
    (tmp_path / "in.json").write_text(json.dumps(REQUEST))
    call_command("calculate", tmp_path / "in.json", "--pdf", tmp_path / "out.pdf", "--to-sign", stdout=io.StringIO())
    text = pdf_text((tmp_path / "out.pdf").read_bytes())
    assert "DRAFT" not in text
    assert all(words in text for words in ("For signing by hand", "30.06", "We hold no address for Michigan"))


def test_to_sign_needs_somewhere_to_write(site, tmp_path):
    (tmp_path / "in.json").write_text(json.dumps(REQUEST))
    with pytest.raises(CommandError, match=r"--to-sign: .*--pdf OUT"):
        call_command("calculate", tmp_path / "in.json", "--to-sign")


def test_a_records_own_data_runs_again_to_the_same_result(world, tmp_path):
    data = pdf_data(pdf_of(world.sign(world.draft(world.unit(kind="space-heater", count=12, heat_input=150_000)))))
    assert calculate(tmp_path, data)["emissions"] == data["emissions"]


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16"])
def test_files_as_windows_saves_them(site, tmp_path, encoding):
    assert (
        calculate(tmp_path, json.dumps(REQUEST, ensure_ascii=False).encode(encoding))["lines"]["D"]["display"]
        == "30.06"
    )


def test_an_input_that_does_not_apply_is_reported(site, tmp_path):
    request = {**REQUEST, "inputs": {**REQUEST["inputs"], "permit_number": "7", "control_required_by_permit": False}}
    assert [w["message"].split()[2] for w in calculate(tmp_path, request)["warnings"]] == ["permit_number"]


def test_json_numbers_are_read_exactly(site, tmp_path):
    request = b'{"worksheet": "mi-small-boiler", "inputs": {"heat_input": 70000000.1, "control": "none"}}'
    assert calculate(tmp_path, request)["lines"]["A"]["value"] == "70000000.1"


@pytest.mark.parametrize(
    ("content", "message"),
    [
        (b"{", "not valid JSON at line 1"),
        (b"\xff\xfe\xfd", "UTF-8"),
        (b"[" * 100_000, "too deep"),
        (b'{"a": 1, "a": 2}', "given twice"),
        ([], "one JSON object"),
        ({**REQUEST, "worksheet": "nope"}, "worksheet: There is no worksheet"),
        ({**REQUEST, "inputs": []}, "inputs: "),
        ({**REQUEST, "company": 7}, "company: "),
        ({**REQUEST, "inputs": {"heat_input": "70"}}, "heat_input: .*\ncontrol: "),
        ({**REQUEST, "inputs": {"heat_input": float("nan"), "control": "none"}}, "heat_input: “NaN” is not a number"),
        ({**REQUEST, "inputs": {"heat_input": [["70"]]}}, "heat_input: Give this as text"),
        ({**REQUEST, "inputs": {"heat_input": ["70", "MMBtu/hr"], "control": "none"}}, "heat_input: Give one"),
    ],
    ids=lambda value: value if isinstance(value, str) else "",
)
def test_bad_input_is_named(site, tmp_path, content, message):
    with pytest.raises(CommandError, match=message):
        calculate(tmp_path, content)
