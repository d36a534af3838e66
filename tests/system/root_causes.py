"""What `atp explain` must name as the root of each brake of a shipped scenario.

A scenario is written to provoke its brakes, so the root is what it last did before each. The
explanation cannot know that: it follows the recorded variables back from the rule that fired.
"""

from atp_bench.explain.explainer import explain_run
from atp_bench.recording.mcap_file import Event, Recording

HARMLESS = ("heal", "driver resumes")
DRIVEN_BY_HAND = ("driven_by_hand", "etcs_driven_by_hand")
"""The root of a brake before which nothing was done."""
OTHER_ROOTS = {
    # The driver overspeeds on his way to the area.
    "reckless-at-unauthorized-zc": {0: "driven_by_hand"},
    "reckless-at-line-limit": {0: "driven_by_hand"},
    "max-reset-time": {0: "max_reset_time"},
    "parked-train-creeps-with-no-authority": {0: "kill zc"},
    "tsr-outlasts-its-list": {0: "omit tsrs"},
}
"""By scenario and index, each brake whose root is not the last thing done before it.
The service brakes are counted after the emergency brakes."""


def check_root_causes(folder, summary):
    brakes = summary.emergency_brakes + summary.service_brakes
    if not brakes and summary.distance_m:
        return
    explanation = explain_run(folder)
    told = explanation.brakes + explanation.service_brakes
    assert [(each.time_s, each.causes) for each in told] == [
        (each.time_s, each.causes) for each in brakes
    ]
    events = [entry for entry in Recording(folder).entries() if isinstance(entry, Event)]
    stories = [(story, story.time_s) for story in told]
    if not summary.distance_m and summary.faults:
        stories.append((explanation.standstill, summary.simulated_s))
    for index, (story, time_s) in enumerate(stories):
        other = OTHER_ROOTS.get(summary.scenario, {}).get(index)
        expected = [other] if other else last_done(events, time_s) or DRIVEN_BY_HAND
        assert story.root_cause in expected, f"{story.sentence} If so, add it to OTHER_ROOTS."


def last_done(events, before_s):
    done = [
        event
        for event in events
        if event.time_ms < before_s * 1000 and event.kind != "end" and event.text not in HARMLESS
    ]
    return [event.text for event in done if event.time_ms == done[-1].time_ms]
