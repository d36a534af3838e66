from pathlib import Path

import pytest

from cpu_emul.storage import FolderStorage


def test_the_memory_outlasts_the_process(tmp_path):
    assert FolderStorage(tmp_path).read_memory() == b""
    FolderStorage(tmp_path).write_memory(b"depot")
    assert FolderStorage(tmp_path).read_memory() == b"depot"


def test_a_kill_during_a_write_leaves_the_old_content(tmp_path, monkeypatch):
    def killed(path, content):
        path.write_text("ne")
        raise SystemExit

    FolderStorage(tmp_path).write_memory(b"old")
    monkeypatch.setattr(Path, "write_bytes", killed)
    with pytest.raises(SystemExit):
        FolderStorage(tmp_path).write_memory(b"new")
    assert FolderStorage(tmp_path).read_memory() == b"old"
