import re

import pytest
from hypothesis import given
from hypothesis import strategies as st

from hydromon.files import replacing, safe_name, write_atomically


def test_a_failed_write_leaves_the_old_file_and_no_draft(tmp_path):
    def fail_midway():
        with replacing(tmp_path / "bulletin.pdf") as file:
            file.write(b"half")
            raise OSError("disk full")

    write_atomically(tmp_path / "bulletin.pdf", b"whole")
    with pytest.raises(OSError, match="disk full"):
        fail_midway()
    assert [path.read_bytes() for path in tmp_path.iterdir()] == [b"whole"]


@given(st.text(min_size=1))
def test_any_text_gives_a_harmless_name_of_its_own(text):
    assert re.fullmatch("[a-z0-9_][a-z0-9_-]*", safe_name(text))
    assert safe_name(text) != safe_name(f"{text}/")
