"""The compose file for a number of trains. docker-compose.yml is the one for a single train."""

import json
import re
from collections.abc import Mapping
from importlib.resources import files
from pathlib import Path
from typing import Final

from jinja2 import Environment, StrictUndefined

import atp_bench
from atp_bench.errors import InputError, cannot_write
from atp_bench.text_files import read_text
from net.topology import nodes_of
from net.transports.networks import MEMBERS, address_ending, subnet_ending

_BASE: Final = re.compile(r"^(ATP_(?:BUILD_)?BASE)=([\w./:@-]+)$", re.MULTILINE)


def compose_text(
    trains: int, headway_ms: int | None, checkout: str, bases: Mapping[str, str]
) -> str:
    """`bases` replaces the defaults of ATP_BASE and ATP_BUILD_BASE."""
    jinja = Environment(trim_blocks=True, keep_trailing_newline=True, undefined=StrictUndefined)
    jinja.filters["quoted"] = lambda text: json.dumps(text.replace("$", "$$"), ensure_ascii=False)
    template = files("atp_bench.containers").joinpath("compose.yml.jinja").read_text("utf-8")
    return jinja.from_string(template).render(
        trains=trains,
        headway_ms=headway_ms,
        checkout=checkout,
        bases=bases,
        nodes=nodes_of(trains),
        networks=MEMBERS,
        address_ending=address_ending,
        subnet_ending=subnet_ending,
    )


def write_compose_file(path: Path, trains: int, headway_ms: int | None) -> None:
    """Compose reads only the .env beside a file, so one elsewhere takes the bases along."""
    checkout = _find_checkout()
    if path.parent.resolve() == checkout:
        text = compose_text(trains, headway_ms, ".", {})
    else:
        settings = read_text(checkout / ".env") if (checkout / ".env").is_file() else ""
        text = compose_text(trains, headway_ms, str(checkout), dict(_BASE.findall(settings)))
    try:
        with path.open("x", encoding="utf-8") as file:
            file.write(text)
    except FileExistsError as error:
        raise InputError(f"{path}: exists already; remove it, or give another --out") from error
    except OSError as error:
        raise cannot_write(path, error) from error


def _find_checkout() -> Path:
    here = Path.cwd()
    for folder in (here, *here.parents, Path(atp_bench.__path__[0]).resolve().parent):
        if (folder / "docker" / "bench").is_file():
            return folder
    raise InputError("the image is built from a checkout of atp-runtime; run this command in one")
