from atp_bench.run.unrecorded import unrecorded_run
from atp_bench.scenario.file import plain_scenario
from tests.system.bench import run, signal_rows

SIGNAL = "end2.cpu1.immediate_counter"


def test_it_probes_only_the_cpus_that_are_read_and_runs_as_a_recorded_one_does(tmp_path):
    recorded = run(tmp_path, duration_ms=5000)
    with unrecorded_run(plain_scenario()._replace(duration_ms=5000)) as unrecorded:
        read = unrecorded.plan.signals.reader(SIGNAL)
        while not unrecorded.is_over:
            unrecorded.advance()
        unread = unrecorded.plan.signals.reader("end1.cpu1.immediate_counter")
        assert read() == int(signal_rows(tmp_path, SIGNAL)[-1][SIGNAL]) > 0
        assert unread() is None
        assert unrecorded.account.digest == recorded.digest
