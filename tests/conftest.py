import signal

import hypothesis
import pytest

from atp_bench.offline.settings import compile_settings

# A busy machine must not fail a test, and each run tries the same examples.
hypothesis.settings.register_profile(
    "untimed",
    deadline=None,
    derandomize=True,
    suppress_health_check=[hypothesis.HealthCheck.too_slow],
)
hypothesis.settings.load_profile("untimed")

# A shell's background job ignores Ctrl-C, and would pass that on to the programs that we interrupt.
signal.signal(signal.SIGINT, signal.default_int_handler)


@pytest.fixture(scope="session")
def settings():
    """The typical ATPsetting. Vary it with `replace`."""
    return compile_settings({})
