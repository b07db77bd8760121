import pytest

from tendonfem.tools.tension.records import binary as record_binary
from tendonfem.tools.tension.records import decoders as record_decoders


@pytest.fixture
def path(tmp_path):
    return tmp_path / "record"  # formats are told by content


@pytest.fixture
def in_process(monkeypatch):
    """Saves starting Python for each file."""
    monkeypatch.setattr(
        record_binary, "_decode", lambda path, found, to: record_decoders.decode(found, path, to)
    )
