"""Each stated limit, and ten times each usual size, in a process held to one core and 2 GB."""

import subprocess
import sys
from argparse import Namespace
from tempfile import TemporaryDirectory

from benchmarks.measure import AS_ON_BINDER

MAX_SECONDS = 300
TRIAL = """
import re, sys, time, zipfile, numpy as np, ldtools as ld
def normal(n, d=2):
    return np.random.default_rng(0).normal(size=(n, d))
def csv(n, width, digits):
    block = "".join(",".join(f"{x:.{digits}f}" for x in row) + "\\n" for row in normal(1000, width))
    with open("table", "w") as file:
        file.writelines([block] * (n // 1000))
    return "table"
def xlsx(n, width):
    import openpyxl
    book = openpyxl.Workbook(write_only=True)
    sheet = book.create_sheet()
    for row in normal(n, width).round(3).tolist():
        sheet.append(row)
    book.save("table")
    return "table"
def packed_zeros(megabytes):
    with zipfile.ZipFile("table", "w", zipfile.ZIP_DEFLATED) as file:
        file.writestr("sheet", bytes(megabytes * 10**6))
    return "table"
x, start = eval(sys.argv[1]), time.process_time()
try:
    with ld.settings(progress=False):
        outcome = eval(sys.argv[2]) is not None and "done"
except ValueError as error:
    outcome = "refused"
peak = int(re.search("VmHWM:(.*)kB", open("/proc/self/status").read())[1]) / 1e3
print(f"{outcome} | {time.process_time() - start:.1f} | {peak:.0f}")
"""

AT_AND_PAST_A_LIMIT = {
    "ld.read_table(x)": [
        *("csv(2_000_000, 10, 6)", "csv(2_200_000, 10, 6)", "csv(2_001_000, 10, 1)"),
        *("xlsx(450_000, 10)", "packed_zeros(201)"),
    ],
    "ld.excess_mass_ellipsoid(x, 0.05, method='exact')": ["normal(250)", "normal(251)"],
    "ld.excess_mass_sphere(x, 0.05, method='exact')": ["normal(5000)", "normal(5001)"],
    "ld.excess_mass_convex(x, 0.05, method='exact')": ["normal(3000)", "normal(3001)"],
    "ld.excess_mass_convex(normal(100_000), 0.05, grid=x)": ["54", "55"],
    "ld.excess_mass_ellipsoid(x, 1e-30, effort=0.1)": ["normal(1000, 50)", "normal(1000, 51)"],
    "ld.depth_density(x, x[:5], tau=2, kind='simplicial')": ["normal(60, 6)", "normal(60, 7)"],
    "ld.depth_density(x, tau=20)": ["normal(300, 200)", "normal(300, 201)"],
    "ld.covering_pairs(x, [0, 0], tau=np.inf)": ["normal(5000)", "normal(6000)"],
    "ld.halfspace_depth(normal(200, 3), [0, 0, 0], directions=x)": ["10**6", "10**6 + 1"],
    "ld.halfspace_depth(x)": ["normal(100_000)", "normal(100_000, 3)"],
    "ld.mean_shift(x)": ["normal(1_000_000)", "normal(2_000_000, 3)", "normal(200_000, 4)"],
    "ld.local_depth(x, tau=1, kind='simplicial')": ["normal(100_000)"],
}
TEN_TIMES_THE_USUAL = {
    "ld.read_table(x)": ["csv(100_000, 10, 3)"],
    "ld.local_depth(x, tau=0.15)": ["normal(100_000)"],
    "ld.local_depth(x, tau=0.3, kind='simplicial')": ["normal(10_000)"],
    "ld.tau_quantile(x, 0.05)": ["normal(100_000)"],
    "ld.level_set(x, 0.05)": ["normal(100_000)"],
    "ld.kde(x)": ["normal(1_000_000)", "normal(1_000_000, 3)", "normal(100_000, 4)"],
    "ld.mean_shift(x)": ["normal(200_000)", "normal(20_000, 3)", "normal(10_000, 4)"],
    "ld.depth_clustering(x)": ["normal(100_000)"],
    "ld.mode_diagram(x)": ["normal(1_000_000)"],
    "ld.cluster(x)": ["normal(1_000_000)"],
    "ld.excess_mass_intervals(x, 0.1, n_intervals=3)": ["normal(1_000_000, 1)"],
    "ld.multimodality_test(x)": ["normal(3000, 1)"],
    "ld.excess_mass_ellipsoid(x, 0.05)": ["normal(1_000_000)"],
    "ld.halfspace_depth(x, x[:100])": ["normal(5000, 3)"],
    "ld.halfspace_region(x, 0.1)": ["normal(100_000)"],
    "ld.refined_depth(x)": ["normal(5000)"],
    "ld.control_chart(x)": ["normal(5000)"],
    "ld.dd_classifier(x, x[:, 0] > 0)": ["normal(10_000)"],
}


def attempt(call: str, argument: str) -> str:
    command = [*AS_ON_BINDER, sys.executable, "-c", TRIAL, argument, call]
    with TemporaryDirectory() as folder:
        try:
            done = subprocess.run(
                command, cwd=folder, capture_output=True, text=True, timeout=MAX_SECONDS
            )
        except subprocess.TimeoutExpired:
            return "OUT OF TIME | |"
    return done.stdout.strip() or f"FAILED: {done.stderr.strip()[-80:]} | |"


def run(_: Namespace) -> None:
    for trials in (AT_AND_PAST_A_LIMIT, TEN_TIMES_THE_USUAL):
        print("\n| Call | x | Outcome | Seconds | MB |\n|---|---|---|---|---|")
        for call, arguments in trials.items():
            for argument in arguments:
                print(f"| `{call}` | `{argument}` | {attempt(call, argument)} |", flush=True)
