import pytest

from sav_adapters import read_election


@pytest.fixture(scope="module")
def folder(tmp_path_factory):
    return tmp_path_factory.mktemp("files")


@pytest.fixture(scope="module")
def read(folder):
    def read(extension, content, **options):
        path = folder / f"votes.{extension}"
        path.write_bytes(content if isinstance(content, bytes) else content.encode())
        return read_election(path, **options)

    return read
