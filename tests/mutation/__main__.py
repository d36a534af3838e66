"""Tries the quick tests on a random sample of mutants of atp_runtime, in a scratch copy.

Prints each survivor, then the score. The exit status is 1 if that is under 90 %.
"""

import argparse
import shutil
import sys
from collections import Counter
from itertools import islice
from pathlib import Path
from tempfile import TemporaryDirectory

from tests.mutation.mutants import draw
from tests.mutation.trials import BrokenTestsError, Trials

_ROOT = Path(__file__).parents[2]
_PACKAGE = "atp_runtime"
_FOLDERS = ("net", "atp_runtime", "cpu_emul", "atp_bench", "configs", "tests")
_FLOOR_PERCENT = 90


def copy_checkout(scratch):
    copy = scratch.resolve() / "checkout"
    for folder in _FOLDERS:
        shutil.copytree(_ROOT / folder, copy / folder, ignore=shutil.ignore_patterns("__pycache__"))
    shutil.copy(_ROOT / "pyproject.toml", copy)
    (scratch / "shared").symlink_to(_ROOT.parent / "shared")
    return copy


def try_sample(copy, sample, seed):
    """Returns the mutants drawn, and those of them that were killed."""
    trials, killed = Trials(copy, _PACKAGE), []
    drawn = list(islice(draw(copy, _PACKAGE, seed), sample))
    for mutant in drawn:
        if trials.survives(mutant):
            print(f"{mutant.module}:{mutant.line}: survived\n{mutant.diff}\n", flush=True)
        else:
            killed.append(mutant)
    return drawn, killed


def print_score(drawn, killed):
    kills = Counter(mutant.kind for mutant in killed)
    for kind, count in Counter(mutant.kind for mutant in drawn).most_common():
        print(f"{kills[kind]:5} of {count:<5}{kind}")
    weighted = sum(each.weight for each in killed) / sum(each.weight for each in drawn)
    print(f"Killed {len(killed)} of {len(drawn)}: {100 * len(killed) / len(drawn):.1f} %")
    print(f"With each place weighted by its number of mutants: {100 * weighted:.1f} %")


def main():
    parser = argparse.ArgumentParser(prog="scripts/mutate", description=__doc__)
    parser.add_argument("--sample", type=int, default=200, metavar="N", help="default: 200")
    parser.add_argument("--seed", type=int, default=1, metavar="S", help="default: 1")
    options = parser.parse_args()
    if options.sample < 1:
        parser.error("argument --sample: must be 1 or more")
    try:
        with TemporaryDirectory(prefix="atp-mutation-") as scratch:
            drawn, killed = try_sample(copy_checkout(Path(scratch)), options.sample, options.seed)
    except BrokenTestsError as error:
        parser.exit(3, f"{error}\natp: the tests fail with no mutant; see above.\n")
    except KeyboardInterrupt:
        return 130
    print_score(drawn, killed)
    return 0 if 100 * len(killed) >= _FLOOR_PERCENT * len(drawn) else 1


if __name__ == "__main__":
    sys.exit(main())
