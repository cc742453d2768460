"""`python -m benchmarks [NAME...]` runs all the benchmarks, or those named."""

import os
import sys
import tempfile
from pathlib import Path


def main():
    os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")  # As `pairwise` does, before NumPy loads.
    from benchmarks import jobs, library, requests

    print("| What | Measured | Target | Met |\n|---|---|---|---|")
    for benchmark in (
        *(library.against_literal, library.against_ahpy),
        *(requests.start, requests.throughput, requests.sizes, requests.latency_under_load),
        *(jobs.study, jobs.shards, library.quality),
    ):
        if sys.argv[1:] and benchmark.__name__ not in sys.argv[1:]:
            continue
        with tempfile.TemporaryDirectory() as folder:
            for row in benchmark(Path(folder)):
                met = "" if row.met is None else "yes" if row.met else "**no**"
                print(f"| {row.what} | {row.measured} | {row.target} | {met} |", flush=True)


if __name__ == "__main__":
    main()
