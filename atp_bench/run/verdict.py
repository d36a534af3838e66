"""Ends the judging of a run: its checks, its verdict and its summary."""

from atp_bench.monitor.violations import Violation
from atp_bench.run.run import Run
from atp_bench.run.summary import Breach, Check, Summary, Verdict, expectation_of
from net.build import running_build


def summarize(run: Run, wall_s: float, *, interrupted: bool) -> Summary:
    """What an interrupted run left untested is not held against it."""
    if not interrupted:
        run.monitor.finish(run.time_ms)
    plan, account = run.plan, run.account
    expected = plan.scenario.expected_violations
    violations = [breach_of(each, expected) for each in run.monitor.violations]
    checks = [] if interrupted else _checks(run)
    verdict: Verdict = "interrupted" if interrupted else "pass"
    if not all(each.expected for each in violations) or not all(each.passed for each in checks):
        verdict = "fail"
    return Summary(
        verdict=verdict,
        scenario=plan.scenario.name,
        description=plan.scenario.description,
        project=plan.site.name,
        mode=plan.mode.value,
        seed=plan.options.seed,
        build=running_build(),
        simulated_s=run.time_ms / 1000,
        wall_s=round(wall_s, 3),
        digest=account.digest,
        stops_served=account.train.stops_served if account.train else 0,
        distance_m=round(account.distance_m, 1),
        mean_running_speed_kmh=round(account.mean_running_speed_kmh, 1),
        violations=violations,
        expectations=checks,
        faults=run.faults,
        emergency_brakes=account.brakes,
        service_brakes=account.service_brakes,
        diagnoses=account.diagnoses,
        host_stalls=account.stalls,
        folder=str(run.folder.path),
    )


def breach_of(violation: Violation, expected_invariants: tuple[str, ...]) -> Breach:
    return Breach(
        violation.time_ms / 1000,
        violation.invariant,
        violation.message,
        violation.party,
        expected=any(_breaks(violation, invariant) for invariant in expected_invariants),
    )


def _breaks(violation: Violation, invariant: str) -> bool:
    return invariant in (violation.invariant, *violation.also)


def _checks(run: Run) -> list[Check]:
    checks = [
        Check(what, passed, None if time_ms is None else time_ms / 1000, detail)
        for what, passed, time_ms, detail in run.plan.script.finish(run.time_ms)
    ]
    for invariant in run.plan.scenario.expected_violations:
        breaking = (each for each in run.monitor.violations if _breaks(each, invariant))
        time_s = next((each.time_ms / 1000 for each in breaking), None)
        detail = "the monitor reported none" if time_s is None else ""
        checks.append(Check(expectation_of(invariant), time_s is not None, time_s, detail))
    # However short the run, a build that no core accepts must not read as a pass.
    if run.account.no_core_started and not run.faults:
        checks.append(Check("a core starts", False, None, "both refuse what they were given"))
    return checks
