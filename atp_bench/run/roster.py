"""Which equipped trains a run has: the scenario's, or else those that the project lists."""

from atp_bench.errors import InputError
from atp_bench.offline.project import no_such_service
from atp_bench.scenario.scenario import Departure, Scenario
from cpu_emul.layout import HEADWAY_MS, Call, Duty
from cpu_emul.node import DriverStyle
from cpu_emul.site import Site


def first_departure(scenario: Scenario) -> tuple[str | None, DriverStyle]:
    """The service and the driver of the first train."""
    first = scenario.trains[0] if scenario.trains else Departure()
    return first.service or scenario.service, first.driver or scenario.driver


def fitted(scenario: Scenario, site: Site, deployed_trains: int | None) -> Scenario:
    """To the trains of a compose file, if there is one. Raises InputError."""
    trains = len(scenario.trains) if scenario.trains else site.world.trains
    if deployed_trains is None or deployed_trains == trains:
        return scenario
    if scenario.trains is None and trains == 1:
        return scenario._replace(trains=(Departure(),) * deployed_trains)
    raise InputError(
        f"the run's number of trains is {trains}, and the compose file's is {deployed_trains}; "
        f"write the right file with `atp compose --trains {trains}`"
    )


def followers(scenario: Scenario, site: Site) -> tuple[Duty, ...]:
    """Raises InputError."""
    headway_ms = scenario.headway_ms
    if scenario.trains is None:
        if headway_ms is not None and not site.world.followers:
            raise InputError(f"{scenario.source}: a headway needs a number of trains as well")
        trains = [
            (duty.calls, duty.start_ms if headway_ms is None else None, scenario.driver)
            for duty in site.world.followers
        ]
    else:
        trains = [
            (_calls(scenario, site, number, each), each.start_ms, each.driver or scenario.driver)
            for number, each in enumerate(scenario.trains[1:], start=2)
        ]
    step_ms = HEADWAY_MS if headway_ms is None else headway_ms
    return tuple(
        Duty(
            calls, place * step_ms if start_ms is None else start_ms, style is DriverStyle.RECKLESS
        )
        for place, (calls, start_ms, style) in enumerate(trains, start=1)
    )


def _calls(scenario: Scenario, site: Site, number: int, train: Departure) -> tuple[Call, ...]:
    """A train that names no service has the scenario's, or else the first train's."""
    name, services = train.service or scenario.service, dict(site.services)
    if name is None:
        return site.world.calls
    if name not in services:
        cause = no_such_service(name, list(services)) if services else "run `atp build` again"
        raise InputError(f"{scenario.source}: trains[{number}].service: {cause}")
    return services[name]
