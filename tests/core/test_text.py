"""Reading a short whole number from what a person or a page sent."""

import pytest

from worksheets.text import whole_number


def test_plain_digits_are_read_up_to_the_length_allowed():
    assert [whole_number(text, 3) for text in ("0", "007", "999", "1000")] == [0, 7, 999, None]


@pytest.mark.parametrize("text", ["", " 1", "-1", "+1", "1.0", "1_0", "²", "٣", "1\n", "2147483648"])
def test_anything_else_is_no_number(text):
    assert whole_number(text) is None
