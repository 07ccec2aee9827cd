"""What a signer certifies, as text that can be read at any width."""

from worksheets.documents.content import Content


def answers_of(paper: Content) -> list[tuple[str, list[str]]]:
    """Each question with its answer. Those about one product or ingredient stand together under its heading."""
    found: dict[tuple[str, str], list[str]] = {}
    for key, answer in paper["answers"].items():
        subject, is_about_one, question = answer["label"].partition(": ")
        if is_about_one:
            found.setdefault((subject, ""), []).append(f"{question}: {answer['understood']}")
        else:
            found[answer["label"], key] = [answer["understood"]]
    return [(heading, said) for (heading, _), said in found.items()]
