"""The reference material beside the checkout: the requirements and the TTOBench lines."""

from pathlib import Path

import pytest

_SHARED = Path(__file__).parent.parent.parent / "shared"


def reference_file(name):
    """Skips the test where the material is absent."""
    if not (_SHARED / name).exists():
        pytest.skip(f"the reference file ../shared/{name} is not beside this checkout")
    return _SHARED / name
