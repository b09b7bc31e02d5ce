"""`make bench`: every figure is a ratio of two measurements in one run. Name benchmarks to run only those."""

import platform
import sys
from importlib import metadata
from pathlib import Path

sys.path.insert(0, str(Path(__file__).parents[1]))

from benchmarks import commands, game, hub, network, page, reading, side_deals
from benchmarks.measuring import Skipped

BENCHMARKS = {
    benchmark.__name__: benchmark
    for module in (hub, side_deals, network, game, reading, commands, page)
    for benchmark in module.BENCHMARKS
}


def main(names):
    if unknown := set(names) - set(BENCHMARKS):
        sys.exit(f"No benchmark {', '.join(unknown)}. Choose from: {', '.join(BENCHMARKS)}")
    print(f"Python {platform.python_version()}, Mesa {metadata.version('mesa')}, {platform.machine()}")
    for name in names or BENCHMARKS:
        try:
            for figure in BENCHMARKS[name]():
                print(f"{name:10} {figure}", flush=True)
        except Skipped as reason:
            print(f"{name:10} skipped: {reason}", flush=True)


if __name__ == "__main__":
    main(sys.argv[1:])
