"""Signals from outside, on the host's clock. Times are judged on the run's own record."""

import json
import os
import signal
import time

import pytest

from atp_bench.errors import InputError
from tests.system.bench import running, signal_rows, wait_until
from tests.system.stalls import assert_no, judge_unless_stalled, unless_stalled

DEMO = ("--project", "demo", "--mode", "realtime")
LAST_CYCLE = "end2.cpu1.vital_time"
pytestmark = pytest.mark.realtime
each_signal = pytest.mark.parametrize(
    "number", [signal.SIGKILL, signal.SIGSTOP], ids=["kill", "stop"]
)


def last_value(folder, name, column=None):
    try:
        return signal_rows(folder, name)[-1][column or name]
    except InputError:
        return ""


def run_and_lose(folder, number, *cpus):
    """The CPUs are lost one by one, once the train runs under both cores' protection."""
    with running(folder, *DEMO) as (bench, pids):
        try:
            wait_until(lambda: last_value(folder, "train.automatic") == "1", 30)
        except TimeoutError:
            # A stall may keep the train from setting off. The run then lacks its faults.
            return summary_after(0, bench, folder)
        for cpu in cpus:
            os.kill(pids[cpu], number)
            wait_until(lambda cpu=cpu: last_value(folder, f"{cpu}.alive") == "0")
        return summary_after(3, bench, folder)


def summary_after(length_s, bench, folder):
    end_s = float(last_value(folder, "train.alive", "time_s")) + length_s
    wait_until(lambda: float(last_value(folder, "train.alive", "time_s")) > end_s)
    bench.send_signal(signal.SIGINT)
    return json.loads(bench.communicate(timeout=60)[0])


def judge(folder, number, cpus, check):
    def attempt(index):
        summary = run_and_lose(folder / str(index), number, *cpus)
        verb = "kill" if number == signal.SIGKILL else "pause"
        with unless_stalled(summary):
            assert [fault["action"] for fault in summary["faults"]] == [
                f"{verb} {cpu}" for cpu in cpus
            ]
        check(summary["folder"], summary)

    judge_unless_stalled(attempt)


@each_signal
def test_the_loss_of_one_cpu_does_not_brake_the_train(tmp_path, number):
    def check(folder, summary):
        assert_no(summary, "emergency_brakes")
        with unless_stalled(summary):
            assert last_value(folder, "end1.viom.followed_core") == "2"
            assert float(last_value(folder, "train.speed_kmh")) > 20

    judge(tmp_path, number, ["end1.cpu1"], check)


@each_signal
def test_the_loss_of_a_cpu_at_each_end_brakes_it_within_500_ms(tmp_path, number):
    def check(folder, summary):
        cycles = [row for row in signal_rows(folder, LAST_CYCLE) if row[LAST_CYCLE]]
        last = next(row for row in cycles if row[LAST_CYCLE] == cycles[-1][LAST_CYCLE])
        lost_s, brakes = float(last["time_s"]), summary["emergency_brakes"]
        assert_no(summary, "emergency_brakes", before_s=lost_s)
        with unless_stalled(summary, lost_s + 0.5, timed_from_s=lost_s):
            assert [brake["causes"] for brake in brakes] == [["no_valid_order"]]
            assert 0 < round(brakes[0]["time_s"] - lost_s, 3) <= 0.5

    judge(tmp_path, number, ["end1.cpu2", "end2.cpu1"], check)


def test_a_stall_of_the_whole_host_is_listed_with_its_length(tmp_path):
    with running(tmp_path, *DEMO) as (bench, pids):
        wait_until(lambda: last_value(tmp_path, "train.alive") == "1")
        # The bench is stopped first and resumed last, so that it sees no node paused.
        everything = [bench.pid, *pids.values()]
        for pid in everything:
            os.kill(pid, signal.SIGSTOP)
        time.sleep(0.5)
        for pid in reversed(everything):
            os.kill(pid, signal.SIGCONT)
        summary = summary_after(1, bench, tmp_path)
    assert max(stall["length_s"] for stall in summary["host_stalls"]) >= 0.48
    assert summary["faults"] == []
