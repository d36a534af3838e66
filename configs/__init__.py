"""Shipped data: typical settings, projects, scenarios, schemas, and the list of rules.
It is a package only so that the wheel carries it.
"""

from pathlib import Path

_ROOT = Path(__file__).parent
SETTINGS = _ROOT / "settings"
PROJECTS = _ROOT / "projects"
SCENARIOS = _ROOT / "scenarios"
STARTER = _ROOT / "starter"
SCHEMAS = _ROOT / "schemas"
RULES = _ROOT / "rules"
