"""Finds projects, and writes or copies their builds."""

from collections.abc import Mapping
from itertools import product
from pathlib import Path
from typing import Any, Final

import configs
from atp_bench.errors import InputError, cannot_read, cannot_write, suggestion
from atp_bench.offline.compiler import compile_plug, compile_site, right_plug
from atp_bench.offline.problems import Problems
from atp_bench.offline.project import Project, read_project
from atp_bench.offline.source import PROJECT_FILE
from atp_runtime.data.plug import write_plug
from atp_runtime.data.vital_data import read_vital_data
from cpu_emul.layout import Duty
from cpu_emul.site import PLUG_FILE, SITE_FILE, VITAL_DATA_FILE, Site, read_site, write_site
from net.records import replace
from net.sealed_files import SealedFileError
from net.topology import cpu_name, prefixed
from net.vocabulary import Cpu, End

BUILD_FOLDER: Final = "build"


def shipped_projects() -> list[str]:
    return sorted(path.parent.name for path in configs.PROJECTS.glob(f"*/{PROJECT_FILE}"))


def find_project(name_or_path: str) -> Path:
    """The folder of a project or of a build; or the file, if it has a name of its own.

    What the path names comes before a shipped project of that name.
    """
    path = Path(name_or_path)
    try:
        if path.is_file():
            if path.suffix.lower() == ".json":
                raise InputError(f"{path}: not a project; `atp import` makes one from a track")
            return path.parent if path.name in (PROJECT_FILE, SITE_FILE) else path
        if (path / PROJECT_FILE).is_file() or _is_build(path):
            return path
        is_folder = path.is_dir()
    except OSError as error:
        raise cannot_read(path, error) from error
    shipped = shipped_projects()
    if name_or_path in shipped:
        return configs.PROJECTS / name_or_path
    if is_folder:
        raise InputError(f"{path}: this folder holds no {PROJECT_FILE}")
    hint = suggestion(name_or_path, shipped) or f" The shipped ones are {', '.join(shipped)}."
    raise InputError(f"{path}: no such project, folder or file.{hint}")


def default_build_folder(project: Path) -> Path:
    """Beside the source, where a run finds it; but nothing is written among the shipped files."""
    folder = _project_file(project).parent
    if folder.resolve().parent == configs.PROJECTS.resolve():
        return Path(BUILD_FOLDER, folder.resolve().name)
    return folder / BUILD_FOLDER


def build_project(project: Path, out: Path, service: str | None = None) -> Site:
    """Checks the project and writes its build. A refused project writes nothing."""
    if _is_build(project):
        raise InputError(f"{project}: this is a build; name the project that it came from")
    path = _project_file(project)
    problems = Problems(path)
    return _build(read_project(path, problems, service), problems, out)


def prepare_build(
    project: Path,
    out: Path,
    settings: Mapping[str, Any] | None = None,
    settings_source: str = "",
    service: str | None = None,
) -> Site:
    """Puts in `out` the files that a run loads.

    A build that is up to date is copied as it stands, even if its DATA.VES or plugs are damaged or
    missing: to refuse those is the CPUs' job, and users do it on purpose to watch them.
    """
    if _is_build(project):
        if settings or service is not None:
            raise InputError(
                f"{project}: this is a build, so its settings and its service are fixed; "
                "name the project that it came from"
            )
        return _copy_build(project, out)
    path = _project_file(project)
    problems = Problems(path)
    source = read_project(path, problems, service, settings, settings_source)
    built = path.parent / BUILD_FOLDER
    if not settings and _is_build(built) and _read_site(built).source_digest == source.digest:
        problems.raise_if_any()
        return _copy_build(built, out)
    return _build(source, problems, out)


def equip(site: Site, build: Path, followers: tuple[Duty, ...]) -> Site:
    """Makes a run's copy of a build that of a run with these trains after the first."""
    if followers != site.world.followers:
        site = replace(site, world=replace(site.world, followers=followers))
        _write(build / SITE_FILE, write_site(site))
    for train in range(2, site.world.trains + 1):
        type_id = read_vital_data(site.vital_data).settings.train.train_type_id
        for end, cpu in product(End, Cpu):
            folder = build / prefixed(train, cpu_name(end, cpu))
            plug = right_plug(type_id, site.fleet.id_of(train), end, cpu)
            _write(folder / VITAL_DATA_FILE, site.vital_data)
            _write(folder / PLUG_FILE, write_plug(plug))
    return site


def _project_file(project: Path) -> Path:
    return project / PROJECT_FILE if project.is_dir() else project


def _is_build(folder: Path) -> bool:
    return (folder / SITE_FILE).is_file() and not (folder / PROJECT_FILE).is_file()


def _build(project: Project, problems: Problems, out: Path) -> Site:
    site = compile_site(project, problems)
    for end, cpu in product(End, Cpu):
        folder = out / cpu_name(end, cpu)
        _write(folder / VITAL_DATA_FILE, site.vital_data)
        _write(folder / PLUG_FILE, write_plug(compile_plug(project, end, cpu)))
    # Last, so that a build that was cut short never passes for an up-to-date one.
    _write(out / SITE_FILE, write_site(site))
    return site


def _copy_build(built: Path, out: Path) -> Site:
    site = _read_site(built)
    for end, cpu, file in product(End, Cpu, (VITAL_DATA_FILE, PLUG_FILE)):
        name = Path(cpu_name(end, cpu), file)
        _write(out / name, _read(built / name) if (built / name).exists() else None)
    _write(out / SITE_FILE, _read(built / SITE_FILE))
    return site


def _read_site(built: Path) -> Site:
    try:
        return read_site(_read(built / SITE_FILE))
    except SealedFileError as error:
        raise InputError(f"{built / SITE_FILE}: {error}; run `atp build` again") from error


def _read(path: Path) -> bytes:
    try:
        return path.read_bytes()
    except OSError as error:
        raise cannot_read(path, error) from error


def _write(path: Path, content: bytes | None) -> None:
    """With no content, there is to be no such file."""
    try:
        path.parent.mkdir(parents=True, exist_ok=True)
        if content is None:
            path.unlink(missing_ok=True)
        else:
            path.write_bytes(content)
    except OSError as error:
        raise cannot_write(path, error) from error
