"""Run as `python -m benchmarks [SUITE ...]`."""

import argparse
from importlib import import_module
from pathlib import Path

SUITES = (
    "peers",
    "explorers",
    "wait",
    "marking",
    "assignments",
    "limits",
    "growth",
    "metrics",
    "clustering",
    "mode_defaults",
    "stability",
    "map_accuracy",
    "map_speed",
    "excess_mass",
    "band",
    "level_bounds",
    "select_tau",
    "content",
    "crossings",
    "ellipsoids",
    "planted",
    "intervals",
    "rates",
    "tails",
    "tail_defaults",
    "charts",
)

parser = argparse.ArgumentParser(prog="python -m benchmarks", description=__doc__)
parser.add_argument("suites", nargs="*", metavar="SUITE", help=", ".join(SUITES))
parser.add_argument("--battery", type=Path, help="a folder of NAME.data.gz and NAME.labels0.gz")
parser.add_argument("--persistable", type=Path, help="a Python that has persistable-clustering")
parser.add_argument("--hbk", type=Path, help="for charts: a CSV of the Hawkins–Bradu–Kass table")
parser.add_argument("--lesson", default="03", help="for marking: how its name starts, or [01]")
parser.add_argument("--copies", type=int, default=60, help="for marking: how many students")
arguments = parser.parse_args()
for suite in arguments.suites or SUITES:
    if suite not in SUITES:
        parser.error(f"SUITE must be one of {', '.join(SUITES)}, not {suite!r}")
    print(f"\n## {suite}")
    import_module(f"benchmarks.{suite}").run(arguments)
