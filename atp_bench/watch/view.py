"""All that the page shows at one moment."""

from collections.abc import Mapping

from atp_bench.run.account import Account
from atp_bench.run.plan import Plan
from atp_bench.run.run import Run
from atp_bench.run.summary import Summary
from atp_bench.run.wording import caveat, failures
from atp_bench.watch.feed import Json
from atp_bench.watch.line import Line, heading
from atp_bench.watch.outputs import outputs_view
from atp_bench.watch.processes import links_view, nodes_view
from atp_bench.watch.protection import Protection
from atp_bench.watch.samples import on_the_line
from cpu_emul.train.sample import TrainSample


class Viewer:
    def __init__(self, plan: Plan) -> None:
        self._line = Line(plan.site.world)
        self._protection = Protection(plan)

    def view(self, run: Run, wanted: int = 1) -> Json:
        """Of the train that is wanted, or of the first on the line if that one is not."""
        plan, trains = run.plan, on_the_line(run)
        number = wanted if wanted in trains else min(trains, default=1)
        train = trains.get(number)
        return {
            "scenario": plan.scenario.name,
            "description": plan.scenario.description or f"On {plan.site.name}.",
            "time_s": run.time_ms / 1000,
            "violations": len(run.monitor.violations),
            "emergency_brakes": len(run.ledger.brakes),
            "stops_served": sum(
                each.train.stops_served for each in run.ledger.accounts if each.train
            ),
            "faults": run.injector.faults,
            "top_speed_kmh": plan.site.world.stock.max_speed_kmh,
            "shown": number,
            "trains": [_listed(each, trains) for each in run.ledger.accounts],
            "train": train and _train_view(train),
            "line": train and self._line.view(run, train, trains.values()),
            "protection": train and self._protection.view(run, train),
            "nodes": nodes_view(run, number),
            "links": links_view(run, number),
            "outputs": outputs_view(run, number),
        }


def result_view(summary: Summary) -> Json:
    reasons = list(filter(None, (caveat(summary), *failures(summary))))
    return {"verdict": summary.verdict, "reasons": reasons, "folder": summary.folder}


def _listed(account: Account, trains: Mapping[int, TrainSample]) -> Json:
    if account.number in trains:
        return {"number": account.number, **_train_view(trains[account.number])}
    return {"number": account.number, "absence": "has left" if account.train else "to come"}


def _train_view(train: TrainSample) -> Json:
    shown = ("front_m", "rear_m", "speed_kmh", "emergency_brake")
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
