"""Which build is running: the source as it is, or what mypyc made of it."""

from typing import Literal

Build = Literal["plain", "compiled"]


def running_build() -> Build:
    return "plain" if __file__.endswith(".py") else "compiled"
