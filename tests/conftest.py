import pytest

from atp_bench.offline.settings import compile_settings


@pytest.fixture(scope="session")
def settings():
    """The typical ATPsetting. Vary it with `_replace`."""
    return compile_settings({})
