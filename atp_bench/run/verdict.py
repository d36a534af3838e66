"""Ends the judging of a run: its checks, its verdict and its summary."""

from collections.abc import Iterator
from dataclasses import replace

from atp_bench.monitor.violations import Invariant, Party, Violation
from atp_bench.run.account import Account
from atp_bench.run.run import Run
from atp_bench.run.spoiling import stall_that_explains
from atp_bench.run.summary import (
    Breach,
    Check,
    Journey,
    LooseBound,
    Summary,
    Verdict,
    expectation_of,
)
from atp_bench.scenario.outcome import Outcome
from atp_bench.scenario.scenario import Claim, Expectation
from cpu_emul.layout import Bounds
from net.build import running_build
from net.topology import train_name


def summarize(run: Run, wall_s: float, *, interrupted: bool) -> Summary:
    """What an interrupted run left untested is not held against it."""
    if not interrupted:
        run.monitor.finish(run.time_ms)
    plan, ledger, account, gap_m = run.plan, run.ledger, run.account, run.monitor.least_gap_m
    for each in ledger.accounts:
        each.mark_effects_of_stalls()
    violations = [_judged(run, violation) for violation in run.monitor.violations]
    checks = [] if interrupted else _checks(run)
    return Summary(
        verdict=_failure(violations, checks) or ("interrupted" if interrupted else "pass"),
        scenario=plan.scenario.name,
        description=plan.scenario.description,
        project=plan.site.name,
        mode=plan.mode.value,
        seed=plan.options.seed,
        build=running_build(),
        simulated_s=run.time_ms / 1000,
        wall_s=round(wall_s, 3),
        digest=ledger.digest,
        stops_served=account.train.stops_served if account.train else 0,
        distance_m=round(account.distance_m, 1),
        mean_running_speed_kmh=round(account.mean_running_speed_kmh, 1),
        trains=[_journey(each) for each in ledger.accounts],
        least_gap_m=None if gap_m is None else round(gap_m, 1),
        violations=violations,
        expectations=checks,
        faults=run.faults,
        emergency_brakes=ledger.brakes,
        service_brakes=ledger.service_brakes,
        diagnoses=ledger.diagnoses,
        host_stalls=ledger.stalls,
        loose_bounds=loose_bounds(plan.site.world.bounds),
        folder=str(run.folder.path),
    )


def _journey(account: Account) -> Journey:
    train, entered_ms = account.train, account.entered_ms
    return Journey(
        name=train_name(account.number),
        stops_served=train.stops_served if train else 0,
        distance_m=round(account.distance_m, 1),
        emergency_brakes=len(account.brakes),
        entered_s=None if entered_ms is None else entered_ms / 1000,
        left_s=train.time_ms / 1000 if train and train.has_left else None,
    )


def loose_bounds(bounds: Bounds) -> list[LooseBound]:
    """Each bound allows more as it grows."""
    default = Bounds()
    compared = (
        LooseBound("authority_life", bounds.authority_life_s, default.authority_life_s, "s"),
        LooseBound("tsr_life", bounds.tsr_life_s, default.tsr_life_s, "s"),
        LooseBound("default_tsr_speed", bounds.default_tsr_kmh, default.default_tsr_kmh, "km/h"),
        LooseBound("rollback", bounds.rollback_m, default.rollback_m, "m"),
        LooseBound("reverse", bounds.reverse_m, default.reverse_m, "m"),
        LooseBound("notice", bounds.notice_s, default.notice_s, "s"),
        LooseBound("tsr_notice", bounds.tsr_notice_s, default.tsr_notice_s, "s"),
    )
    return [each for each in compared if each.value > each.default]


def breach_of(violation: Violation, expected_invariants: tuple[str, ...]) -> Breach:
    return Breach(
        violation.time_ms / 1000,
        violation.invariant,
        violation.message,
        violation.party,
        expected=any(_breaks(violation, invariant) for invariant in expected_invariants),
        train=violation.train,
    )


def _breaks(violation: Violation, invariant: str) -> bool:
    return invariant in (violation.invariant, *violation.also)


def _failure(violations: list[Breach], checks: list[Check]) -> Verdict | None:
    stalls_s = [each.stall_s for each in violations if not each.expected]
    stalls_s += [each.stall_s for each in checks if not each.passed]
    if not stalls_s:
        return None
    stayed_safe = all(each.invariant == Invariant.PROGRESS for each in violations)
    return "inconclusive" if stayed_safe and None not in stalls_s else "fail"


def _judged(run: Run, violation: Violation) -> Breach:
    """No stall explains a breach of safety: the equipment must stay safe however late it runs."""
    breach = breach_of(violation, run.plan.scenario.expected_violations)
    if breach.expected or breach.invariant != Invariant.PROGRESS or breach.party == Party.WORLD:
        return breach
    return replace(breach, stall_s=_stall_s(run, breach.time_s))


def _checks(run: Run) -> list[Check]:
    outcomes, expectations = run.plan.script.finish(run.time_ms), run.plan.scenario.expectations
    # The events that never fired come first.
    sources = [*[None] * (len(outcomes) - len(expectations)), *expectations]
    checks = [_check(run, *each) for each in zip(outcomes, sources, strict=True)]
    return checks + [_check(run, outcome) for outcome in _outcomes_beside_script(run)]


def _outcomes_beside_script(run: Run) -> Iterator[Outcome]:
    for invariant in run.plan.scenario.expected_violations:
        breaking = (each for each in run.monitor.violations if _breaks(each, invariant))
        time_ms = next((each.time_ms for each in breaking), None)
        detail = "the monitor reported none" if time_ms is None else ""
        yield Outcome(expectation_of(invariant), time_ms is not None, time_ms, detail)
    # However short the run, a build that no core accepts must not read as a pass.
    if any(each.no_core_started for each in run.ledger.accounts) and not run.faults:
        yield Outcome("a core starts", False, None, "both refuse what they were given")


def _check(run: Run, outcome: Outcome, expectation: Expectation | None = None) -> Check:
    time_s = None if outcome.time_ms is None else outcome.time_ms / 1000
    if outcome.passed:
        stall_s = None
    elif time_s is None:
        stall_s = _stall_s(run, run.time_ms / 1000)
    else:
        stall_s = _stall_s(run, time_s, _timed_from_s(expectation, time_s))
    return Check(outcome.what, outcome.passed, time_s, outcome.detail, stall_s)


def _timed_from_s(expectation: Expectation | None, failed_s: float) -> float | None:
    """A deadline is missed over its whole window, but one cycle fails `always` or `never`."""
    if expectation is None or expectation.within_ms is None:
        return None
    return failed_s - expectation.within_ms / 1000 if expectation.claim is Claim.THEN else failed_s


def _stall_s(run: Run, failed_s: float, timed_from_s: float | None = None) -> float | None:
    stall = stall_that_explains(run.account.stalls, failed_s, timed_from_s)
    return None if stall is None else stall.time_s
