import pytest

from atp_bench.api import run_scenario


@pytest.mark.parametrize(
    ("event", "causes"),
    [
        ("200 ms: kill train", ["was ended at 0.2 s"]),
        ("200 ms: kill train for 100 ms", ["was ended at 0.2 s"]),
        ("300 ms: restart train", ["was ended at 0.3 s"]),
        ("100 ms: restart train", ["was restarted"]),
        ("0 s: kill train", ["was ended at 0 s"]),
        ("0 s: restart train", []),
    ],
)
def test_a_run_that_loses_its_train_fails_once_however_soon_it_ends(tmp_path, event, causes):
    run = run_scenario(project="demo", events=[event], duration="300 ms", out=tmp_path)
    assert run.passed == (not causes)
    for failure, cause in zip(run.failures, causes, strict=True):
        assert f"progress: The train's process {cause}" in failure
