"""The project and the service of a soak that names neither."""

from pathlib import Path
from tempfile import TemporaryDirectory
from typing import Final

from atp_bench.campaign.lines import SHARING, can_share
from atp_bench.errors import InputError
from atp_bench.offline.build import find_project, prepare_build

_SHUTTLE: Final = "shuttle"


def usual_project(trains: int) -> str:
    """The demo is a single track, which two shuttles cannot share."""
    return "demo" if trains == 1 else "metro"


def usual_service(project: str, trains: int, *, as_listed: bool) -> str | None:
    """None leaves it to the project, as when it lists trains that run `as_listed`.

    Raises InputError.
    """
    with TemporaryDirectory(prefix="atp-build-") as scratch:
        site = prepare_build(find_project(project), Path(scratch, "build"))
    if as_listed and site.world.followers:
        return None
    repeating = {name: calls for name, calls in site.services if calls[-1].repeats}
    shared = [name for name, calls in repeating.items() if can_share(calls, trains)]
    if repeating and not shared:
        raise InputError(
            f"{project}: has no repeating service that {trains} trains can share; {SHARING}. "
            "To run one all the same, name it with --service"
        )
    return _SHUTTLE if _SHUTTLE in shared else next(iter(shared), None)
