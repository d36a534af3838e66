"""What a person sees of `atp explain` in the terminal."""

from rich.console import Console
from rich.text import Text

from atp_bench.cli.display import printable
from atp_bench.explain.explanation import ACTION, Explanation, Story


def print_explanation(explanation: Explanation) -> None:
    console = Console(soft_wrap=True, highlight=False)
    if not explanation.brakes:
        console.print("The run had no emergency brake.")
    for index, (kind, number, brake) in enumerate(explanation.in_order()):
        if index or not explanation.brakes:
            console.print()
        title = f"{kind} brake {number} at {brake.time_s:.1f} s, {brake.speed_kmh:.0f} km/h"
        _print_story(console, title, brake)
    if standstill := explanation.standstill:
        console.print()
        since = f"stood from {standstill.time_s:.1f} s on" if standstill.time_s else "never moved"
        _print_story(console, f"The train {since}", standstill)


def _print_story(console: Console, title: str, story: Story) -> None:
    console.print(Text(title, "bold"))
    console.print(Text(printable(story.sentence)))
    for step in story.chain:
        line = f"{step.time_s:9.1f} s  {step.node:<9}  {printable(step.text)}"
        console.print(Text(line, "yellow" if step.name == ACTION else ""))
    if story.also_in_force:
        console.print(Text(f"Also in force: {printable('; '.join(story.also_in_force))}", "dim"))
