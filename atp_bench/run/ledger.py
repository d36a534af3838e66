"""The accounts of all the trains of a run, and what they come to together."""

import hashlib
from operator import attrgetter

from atp_bench.run.account import Account
from atp_bench.run.stage import HostStall
from atp_bench.run.summary import Brake, Diagnosis, Stall
from cpu_emul.sample import Sample
from net.topology import NODES, prefixed


class Ledger:
    def __init__(self, trains: int) -> None:
        self.stalls: list[Stall] = []
        self.accounts = [Account(train + 1, self.stalls) for train in range(trains)]
        self._keepers = {
            prefixed(account.number, name): (account, name)
            for account in self.accounts
            for name in NODES
        }

    @property
    def digest(self) -> str:
        digests = [account.digest for account in self.accounts]
        if len(digests) == 1:
            return digests[0]
        return hashlib.sha256("".join(digests).encode()).hexdigest()

    @property
    def distance_m(self) -> float:
        return sum([account.distance_m for account in self.accounts])

    @property
    def journeys_done(self) -> bool:
        return all(each.train is not None and each.train.journey_done for each in self.accounts)

    @property
    def brakes(self) -> list[Brake]:
        return sorted(
            [it for each in self.accounts for it in each.brakes], key=attrgetter("time_s")
        )

    @property
    def service_brakes(self) -> list[Brake]:
        brakes = [brake for each in self.accounts for brake in each.service_brakes]
        return sorted(brakes, key=attrgetter("time_s"))

    @property
    def diagnoses(self) -> list[Diagnosis]:
        diagnoses = [diagnosis for each in self.accounts for diagnosis in each.diagnoses]
        return sorted(diagnoses, key=attrgetter("time_s"))

    def observe(self, node: str, sample: Sample) -> None:
        """Takes full names: `t2.end1.cpu1`, and `t2.train` for that train's own sample."""
        account, name = self._keepers[node]
        account.observe(name, sample)

    def note_stall(self, stall: HostStall) -> None:
        for account in self.accounts:
            account.note_stall(stall)
