"""What a person sees of `atp explain` in the terminal."""

from rich.console import Console
from rich.text import Text

from atp_bench.cli.display import printable
from atp_bench.explain.explanation import ACTION, Explanation, Story
from atp_bench.recording.extent import Extent
from atp_bench.run.wording import about


def print_explanation(explanation: Explanation) -> None:
    console = Console(soft_wrap=True, highlight=False)
    notice = explanation.recording.notice
    if notice:
        console.print(Text(notice, "bold yellow"))
    if not explanation.brakes:
        console.print(f"{'What is recorded has' if notice else 'The run had'} no emergency brake.")
    for index, (kind, number, brake) in enumerate(explanation.in_order()):
        if index or notice or not explanation.brakes:
            console.print()
        title = f"{kind} brake {number} at {brake.time_s:.1f} s, {brake.speed_kmh:.0f} km/h"
        _print_story(console, about(brake.train, explanation.trains, title), brake)
    for standstill in explanation.standstills:
        console.print()
        title = _title_of_standstill(standstill, explanation.recording)
        _print_story(console, about(standstill.train, explanation.trains, title), standstill)


def _title_of_standstill(standstill: Story, recording: Extent) -> str:
    if recording.cut:
        return f"The train stood from {standstill.time_s:.1f} s to the end of the recording"
    since = f"stood from {standstill.time_s:.1f} s on" if standstill.time_s else "never moved"
    return f"The train {since}"


def _print_story(console: Console, title: str, story: Story) -> None:
    console.print(Text(title, "bold"))
    console.print(Text(printable(story.sentence)))
    width = max([9, *(len(step.node) for step in story.chain)])
    for step in story.chain:
        line = f"{step.time_s:9.1f} s  {step.node:<{width}}  {printable(step.text)}"
        console.print(Text(line, "yellow" if step.name == ACTION else ""))
    if story.also_in_force:
        console.print(Text(f"Also in force: {printable('; '.join(story.also_in_force))}", "dim"))
