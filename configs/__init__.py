"""Shipped data: typical settings, projects and scenarios.
It is a package only so that the wheel carries it.
"""

from pathlib import Path

_ROOT = Path(__file__).parent
SETTINGS = _ROOT / "settings"
PROJECTS = _ROOT / "projects"
SCENARIOS = _ROOT / "scenarios"
