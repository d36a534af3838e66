import pytest

from atp_bench import text_files
from atp_bench.errors import InputError
from atp_bench.text_files import read_json, read_text, read_toml


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16", "utf-32"])
@pytest.mark.parametrize("line_end", ["\n", "\r\n", "\r"])
def test_marked_encodings_and_any_line_ends_are_read(tmp_path, encoding, line_end):
    (tmp_path / "file").write_bytes(f'a = "é"{line_end}b = 2'.encode(encoding))
    assert read_toml(tmp_path / "file") == {"a": "é", "b": 2}


@pytest.mark.parametrize(
    ("read", "content", "cause"),
    [
        (read_text, "a\né".encode("cp1252"), "line 2: not valid Unicode"),
        (read_text, "a".encode("utf-16-le"), "no byte-order mark"),
        (read_toml, b"a = ", "not valid TOML"),
        (read_json, b"{", "not valid JSON"),
        (read_json, b'{"a": 1, "a": 2}', "stands twice"),
        pytest.param(read_json, b"[" * 100_000, "nested too deeply", id="deep JSON"),
        pytest.param(read_toml, b"a = " + b"[" * 100_000, "nested too deeply", id="deep TOML"),
    ],
)
def test_a_bad_file_is_named_with_the_cause(tmp_path, read, content, cause):
    (tmp_path / "file").write_bytes(content)
    with pytest.raises(InputError, match=f"file: .*{cause}"):
        read(tmp_path / "file")


def test_a_missing_or_huge_file_is_refused(tmp_path, monkeypatch):
    with pytest.raises(InputError, match="cannot be read"):
        read_text(tmp_path / "file")
    (tmp_path / "file").write_text("12345")
    monkeypatch.setattr(text_files, "MAX_FILE_BYTES", 4)
    with pytest.raises(InputError, match="larger than the limit"):
        read_text(tmp_path / "file")


def test_text_that_looks_the_same_is_read_the_same(tmp_path):
    pasted = 'name\N{NO-BREAK SPACE}=\N{IDEOGRAPHIC SPACE}"Ope\u0301ra\N{ZERO WIDTH SPACE} 北"'
    (tmp_path / "file").write_text(pasted, encoding="utf-8")
    assert read_toml(tmp_path / "file") == {"name": "Op\u00e9ra 北"}


@pytest.mark.parametrize(
    ("read", "text", "cause"),
    [
        (read_toml, "a = 1\nb = \u201cx\u201d", "line 2.* is a left double quotation mark"),
        (read_toml, "a = [1\uff0c2]", "is a fullwidth comma"),
        (read_toml, "a = 1\nat = 40 s", "in 'at = 40 s'$"),
        (read_json, '{\n// note\n"a": 1}', "in '// note'$"),
        (read_json, " \n", "is empty"),
    ],
)
def test_a_mistake_of_syntax_is_quoted(tmp_path, read, text, cause):
    (tmp_path / "file").write_text(text, encoding="utf-8")
    with pytest.raises(InputError, match=cause):
        read(tmp_path / "file")


@pytest.mark.parametrize(
    ("read", "text_of", "limit"),
    [
        (read_json, lambda size: "[" * size + "]" * size, 32),
        (read_toml, lambda size: ".".join("a" * size) + " = 1", 32),
        (read_json, lambda size: str([[0] * size]), 50_000),
    ],
)
def test_nesting_and_length_have_a_stated_limit(tmp_path, read, text_of, limit):
    (tmp_path / "file").write_text(text_of(limit))
    assert read(tmp_path / "file")
    for size in (limit + 1, 200_000):
        (tmp_path / "file").write_text(text_of(size))
        with pytest.raises(InputError, match=f"the limit is {limit}"):
            read(tmp_path / "file")
