"""The launcher against scripted supervisors, one roll call at a time."""

import pytest

from atp_bench.actions.action import Order, Process
from atp_bench.containers import launcher
from atp_bench.containers.messages import Do, Enlist, Kit, Report, RollCall
from atp_bench.errors import BenchError
from atp_bench.run.injector import Connection
from cpu_emul.runner.folders import Folders
from net.records import replace

CPU = "end1.cpu1"
QUIET = Report((), (), b"", None, last=False)
KILL, RESTART, PAUSE, RESUME = (Order(CPU, process) for process in Process)


class Rig:
    networks = None

    def __init__(self, folder):
        self.sent, self.inbox, self.connected = [], [], False
        self.containers = launcher.Containers(self, Folders(folder, folder))
        self.containers.spawn(CPU)

    def send(self, name, message):
        if self.connected:
            self.sent.append(message)
        return self.connected

    def receive(self):
        return [(CPU, message) for message in self.inbox]

    def dismiss(self):
        return [(CPU, replace(QUIET, log=b"last\n", last=True))]

    def cycle(self, *said):
        self.inbox = said
        self.connected |= Enlist(CPU) in said
        return self.containers.changes_from_outside()


@pytest.fixture
def rig(tmp_path, monkeypatch):
    monkeypatch.setattr(launcher, "_ROLL_CALL_EVERY_S", 0)
    for name in ("site.bin", f"{CPU}/PLUG.BIN", "end1.cpu2/PLUG.BIN"):
        (tmp_path / name).parent.mkdir(exist_ok=True)
        (tmp_path / name).write_bytes(name.encode())
    rig = Rig(tmp_path)
    assert rig.cycle() == rig.cycle(Enlist(CPU)) == []
    return rig


def test_a_supervisor_gets_its_own_files_and_then_the_order_to_start(rig):
    kit, start = rig.sent[:2]
    assert isinstance(kit, Kit)
    assert [name for name, _ in kit.files] == ["site.bin", f"{CPU}/PLUG.BIN"]
    assert start == Do("RESTART")


def test_a_supervisor_of_a_train_that_the_run_lacks_is_sent_home(rig):
    rig.receive = lambda: [("t2.end1.cpu1", Enlist("t2.end1.cpu1"))]
    assert rig.cycle() == []
    assert RollCall(last=True) in rig.sent


def test_a_closed_connection_is_a_kill_and_a_new_supervisor_a_restart(rig):
    rig.connected = False
    assert [rig.cycle(), rig.cycle(), rig.cycle(Enlist(CPU))] == [[KILL], [], [RESTART]]


def test_a_restart_between_two_roll_calls_is_both(rig):
    assert rig.cycle(Enlist(CPU)) == [KILL, RESTART]


def test_six_unanswered_roll_calls_are_a_pause_and_five_are_not(rig):
    assert [rig.cycle() for _ in range(5)] == [[]] * 5
    assert rig.cycle(QUIET) == []
    assert [rig.cycle() for _ in range(7)] == [[]] * 5 + [[PAUSE], []]
    assert rig.cycle(QUIET) == [RESUME]


def test_a_node_that_the_scenario_paused_stays_so_when_its_container_resumes(rig):
    rig.containers.set_paused(CPU, True)
    assert PAUSE in [change for _ in range(7) for change in rig.cycle()]
    assert rig.cycle(QUIET) == []


def test_the_bench_cannot_heal_a_container(rig):
    assert PAUSE in [change for _ in range(7) for change in rig.cycle()]
    rig.containers.set_paused(CPU, False)
    assert rig.cycle() == [PAUSE]
    rig.connected = False
    assert rig.cycle() == [KILL]
    rig.containers.spawn(CPU)
    assert rig.cycle() == [KILL]


def test_a_lost_network_is_told_once_and_so_is_its_return(rig):
    cut = replace(QUIET, lost_networks=("dpram",))
    assert [rig.cycle(cut), rig.cycle(cut), rig.cycle(QUIET)] == [
        [Order(CPU, Connection("dpram", made=False))],
        [],
        [Order(CPU, Connection("dpram", made=True))],
    ]


def test_a_signal_to_the_node_itself_is_passed_on(rig):
    assert rig.cycle(replace(QUIET, from_outside=("KILL",))) == [KILL]


def test_the_log_is_kept_to_its_last_line(rig, tmp_path):
    rig.cycle(replace(QUIET, log=b"first\n"))
    rig.containers.close()
    assert (tmp_path / f"{CPU}.jsonl").read_text() == "first\nlast\n"


def test_a_crash_ends_the_run_and_leaves_its_last_words(rig, tmp_path):
    with pytest.raises(BenchError, match=f"{CPU} has crashed"):
        rig.cycle(replace(QUIET, crash="Traceback"))
    assert (tmp_path / f"{CPU}.stderr").read_text() == "Traceback"
