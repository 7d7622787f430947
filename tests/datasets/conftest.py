import pytest


class Home:
    """A data home that a test fills with small files."""

    def __init__(self, path):
        self.path = path

    def put(self, name, content):
        file = self.path / name
        file.parent.mkdir(parents=True, exist_ok=True)
        file.write_bytes(content.encode() if isinstance(content, str) else content)
        return file


@pytest.fixture
def home(tmp_path, monkeypatch):
    monkeypatch.setenv("BSNLP_DATA", str(tmp_path / "home"))
    return Home(tmp_path / "home")
