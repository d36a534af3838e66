"""A built project is run as it stands, so that the CPUs can be seen to refuse it."""

from atp_bench.offline.build import build_project, find_project
from tests.system.bench import run


def test_a_flipped_byte_on_both_cores_fails_even_a_short_run_and_is_named(tmp_path):
    build_project(find_project("demo"), tmp_path / "build")
    for cpu in ("end1.cpu1", "end2.cpu2"):
        image = tmp_path / "build" / cpu / "DATA.VES"
        damaged = bytearray(image.read_bytes())
        damaged[300] ^= 0xFF
        image.write_bytes(damaged)
    summary = run(tmp_path / "run", project=str(tmp_path / "build"), duration_ms=2000)
    assert (summary.verdict, summary.distance_m) == ("fail", 0)
    assert [each.led for each in summary.diagnoses] == ["ERR_DATA_VES"] * 2
    assert all("wrong check words" in each.message for each in summary.diagnoses)
