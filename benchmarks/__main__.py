"""`python -m benchmarks [NAME...]` runs all the benchmarks, or those named.

A benchmark is a function in a module's `BENCHMARKS`. It takes a scratch folder, and yields rows.
"""

import os
import pkgutil
import sys
import tempfile
from importlib import import_module
from pathlib import Path


def main():
    os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")  # As `pairwise` does, before NumPy loads.
    names = [module.name for module in pkgutil.iter_modules([str(Path(__file__).parent)])]
    modules = [import_module(f"benchmarks.{name}") for name in names if name != "__main__"]

    print("| What | Measured | Target | Met |\n|---|---|---|---|")
    for benchmark in (each for module in modules for each in getattr(module, "BENCHMARKS", ())):
        if sys.argv[1:] and benchmark.__name__ not in sys.argv[1:]:
            continue
        with tempfile.TemporaryDirectory() as folder:
            for row in benchmark(Path(folder)):
                met = "" if row.met is None else "yes" if row.met else "**no**"
                print(f"| {row.what} | {row.measured} | {row.target} | {met} |", flush=True)


if __name__ == "__main__":
    main()
