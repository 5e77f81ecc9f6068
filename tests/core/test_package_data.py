import sys

from sonorant.core.package_data import mapped


def test_a_file_is_read_where_it_cannot_be_mapped(tmp_path, monkeypatch):
    (tmp_path / "table.bin").write_bytes(b"one\ntwo")
    assert mapped(str(tmp_path / "table.bin"))[4:] == b"two"
    monkeypatch.setitem(sys.modules, "mmap", None)
    assert mapped(str(tmp_path / "table.bin")) == b"one\ntwo"
