"""`make bench`: prints the table of docs/performance.md. Name parts to run only those."""

import os
import platform
import sys

os.environ["OPENBLAS_NUM_THREADS"] = "1"  # for the peers too, and before NumPy loads

from neumann_dash.studies.parallel import cores

from . import census, painting, presets, proving, serving, solving

PARTS = {
    part.__name__.rpartition(".")[2]: part.measure
    for part in (solving, presets, census, proving, painting, serving)
}


def main() -> None:
    print(f"{platform.machine()}, {cores()} cores, Python {platform.python_version()}\n")
    print("| measure | target | measured | from |\n| --- | --- | --- | --- |")
    for name in sys.argv[1:] or PARTS:
        for row in PARTS[name]():
            print(row, flush=True)


main()
