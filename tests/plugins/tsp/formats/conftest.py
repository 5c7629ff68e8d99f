import pytest

import metaheur as mh


@pytest.fixture
def load(tmp_path):
    """Load text or bytes from a file."""

    def run(content, name="input.csv", **options):
        path = tmp_path / name
        path.write_bytes(content.encode() if isinstance(content, str) else content)
        return mh.load(path, **options)

    return run
