#!/usr/bin/env python3
"""Print how many steps a second `surely run` makes from each term of a suite.

The suite is a tab-separated file with the columns `file` and `term`, and paths that are relative to
it. The time covers the whole process. It exits 1 if a run fails or is slower than --require.
"""

import argparse
import csv
import json
import statistics
import subprocess
import sys
import time
from pathlib import Path

TRIAL_RUNS: int = 100
MOST_RUNS: int = 10_000_000


def simulate(surely: Path, problem: Path, term: str, runs: int) -> tuple[int, float]:
    """The steps of all runs, and the seconds that they took."""
    command = [str(surely), "run", str(problem), "--term", term, "--runs", str(runs), "--json"]
    start = time.perf_counter()
    done = subprocess.run(command, capture_output=True, text=True, check=False)
    seconds = time.perf_counter() - start
    if done.returncode != 0:
        sys.exit(f"{problem}: {done.stderr.strip()}")
    return sum(one["steps"] for one in json.loads(done.stdout)["measurements"]), seconds


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("suite", type=Path)
    parser.add_argument("--bin", type=Path, default=Path("target/release"), help="binaries' folder")
    parser.add_argument("--steps", type=int, default=20_000_000, help="steps to time for each term")
    parser.add_argument("--require", type=float, default=0, help="least million steps a second")
    args = parser.parse_args()
    with args.suite.open(newline="") as suite:
        rows = list(csv.DictReader(suite, delimiter="\t"))
    if not rows:
        sys.exit(f"{args.suite} lists no term")
    surely, rates = args.bin / "surely", []
    print("file\truns\tsteps\tseconds\tmillion steps a second")
    for row in rows:
        problem = args.suite.parent / row["file"]
        trial_steps, _ = simulate(surely, problem, row["term"], TRIAL_RUNS)
        runs = min(MOST_RUNS, 1 + args.steps * TRIAL_RUNS // max(trial_steps, 1))
        steps, seconds = simulate(surely, problem, row["term"], runs)
        rates.append(steps / seconds / 1e6)
        print(f"{row['file']}\t{runs}\t{steps}\t{seconds:.2f}\t{rates[-1]:.1f}", flush=True)
    print(f"least {min(rates):.1f}, median {statistics.median(rates):.1f}, most {max(rates):.1f}")
    return 1 if min(rates) < args.require else 0


if __name__ == "__main__":
    sys.exit(main())
