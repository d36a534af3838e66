"""All that the page shows at one moment."""

from atp_bench.run.plan import Plan
from atp_bench.run.run import Run
from atp_bench.run.summary import Summary
from atp_bench.run.wording import caveat, failures
from atp_bench.watch.feed import Json
from atp_bench.watch.line import Line, heading
from atp_bench.watch.outputs import outputs_view
from atp_bench.watch.processes import links_view, nodes_view
from atp_bench.watch.protection import Protection
from cpu_emul.train.sample import TrainSample


class Viewer:
    def __init__(self, plan: Plan) -> None:
        self._line = Line(plan.site.world)
        self._protection = Protection(plan)

    def view(self, run: Run) -> Json:
        plan, train = run.plan, run.account.train
        return {
            "scenario": plan.scenario.name,
            "description": plan.scenario.description or f"On {plan.site.name}.",
            "time_s": run.time_ms / 1000,
            "violations": len(run.monitor.violations),
            "emergency_brakes": len(run.account.brakes),
            "faults": run.injector.faults,
            "top_speed_kmh": plan.site.world.stock.max_speed_kmh,
            "train": train and _train_view(train),
            "line": train and self._line.view(run, train),
            "protection": train and self._protection.view(run, train),
            "nodes": nodes_view(run),
            "links": links_view(run),
            "outputs": outputs_view(run),
        }


def result_view(summary: Summary) -> Json:
    reasons = list(filter(None, (caveat(summary), *failures(summary))))
    return {"verdict": summary.verdict, "reasons": reasons, "folder": summary.folder}


def _train_view(train: TrainSample) -> Json:
    shown = ("front_m", "rear_m", "speed_kmh", "stops_served", "emergency_brake")
    state = {field: getattr(train, field) for field in shown}
    return state | {"heading": heading(train), "doing": _doing(train)}


def _doing(train: TrainSample) -> str:
    """The first that holds."""
    doings = (
        (train.off_track, "Off the track"),
        (train.emergency_brake, "Emergency brake"),
        (train.doors_open_a or train.doors_open_b, "Doors open"),
        (train.parking_brake, "Service brake" if train.speed_kmh else "Parking brake"),
        (train.reverse, "Reversing"),
        (train.restricted_manual, "Restricted manual"),
        (train.automatic, "Automatic"),
    )
    return next((words for holds, words in doings if holds), "Manual")
