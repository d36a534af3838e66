"""A train that knows only the ZC's authority runs each service of the junction, unattended."""

from itertools import count

import pytest

from atp_bench.offline.build import build_project, find_project
from atp_runtime.data.vital_data import read_vital_data
from cpu_emul.store import SpoilStore
from net.messages.ground import ZcReport
from net.records import values_of
from net.vocabulary import Location
from tests.ground import Ground

STEP_MM = 6000
"""In each 600 ms, which is 36 km/h."""


class Journey:
    def __init__(self, site):
        data, first = read_vital_data(site.vital_data), site.world.calls[0].place
        self.track_map, self.length_mm = data.track_map, data.settings.train.length_mm
        self.points = site.signalling.points
        self.lies = {
            point.reverse if point.id in site.world.reverse_points else point.normal
            for point in self.points
        }
        self.head = Location(first.block, round(first.abscissa_m * 1000), first.direction)
        self.ground = Ground(self.occupied(), data, site.signalling, site.world)

    def walk(self, start, distance_mm):
        return self.track_map.walk(start, distance_mm, self.lies.__contains__)

    def body(self):
        body = self.walk(self.head.reversed(), self.length_mm)
        assert body.obstacle is None, "a point is not set under the train"
        return body

    def occupied(self):
        return [span.block.id for span in self.body().spans]

    def step_toward(self, place):
        """Whether the train has arrived."""
        ground, (block, abscissa_mm, facing) = self.ground, values_of(self.head)
        ground.occupied = occupied = self.occupied()
        report = ground.report(block, abscissa_mm / 1000, facing, speed_kmh=36)
        answer = ground.ask("zc", report, ZcReport)
        blades = ground.lineside
        self.lies = {point.normal for point in self.points if point.id in blades.normal_points}
        self.lies |= {point.reverse for point in self.points if point.id in blades.reverse_points}
        assert self.occupied() == occupied, "a point has moved under the train"
        if answer is None:
            return False
        ahead = self.walk(self.head, 1_200_000)
        eoa = answer.classic
        free_mm = ahead.distance_to(eoa.block, eoa.abscissa_half_m * 500) or 0
        stop_mm = ahead.distance_to(place.block, round(place.abscissa_m * 1000))
        run_mm = min(STEP_MM, free_mm, STEP_MM if stop_mm is None else stop_mm)
        self.head = self.walk(self.head, run_mm).end
        return run_mm == stop_mm


def restart(ground):
    ground.restart("cbi")


def wipe(ground):
    ground.obey("cbi", SpoilStore(wiped=True))


@pytest.mark.parametrize(("upset", "steps"), [(None, 0), (restart, 11), (wipe, 101), (wipe, 137)])
@pytest.mark.parametrize("service", ["tour", "turnback", "loop", "depot", "shuttle"])
def test_every_call_is_reached(service, upset, steps, tmp_path):
    site = build_project(find_project("junction"), tmp_path / "build", service)
    journey = Journey(site)
    taken = count(1)
    laps = 4 if site.world.calls[-1].repeats else 1
    for leg, call in enumerate(site.world.calls[1:] * laps, start=1):
        for _ in range(400):
            if journey.step_toward(call.place):
                break
            if upset and next(taken) % steps == 0:
                upset(journey.ground)
        else:
            pytest.fail(f"held at {journey.head} on the way to {call.name}")
        journey.ground.occupied, journey.ground.leg = journey.occupied(), leg
        journey.ground.run(8000)
        if call.change_cab:
            journey.head = journey.body().end
    assert journey.ground.rejections() == {}
