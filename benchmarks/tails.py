"""Figures 2 to 7 of Einmahl, Li and Liu at the paper's sizes: medians over samples of 500.

Each is run with the paper's settings, at k = 50.
"""

import time
from argparse import Namespace

import ldtools as ld

laws, studies = ld.distributions, ld.studies
TEN = [laws.normal(), laws.burr(), laws.student(2), laws.cauchy(), laws.normal(2), laws.cauchy(2)]
TEN += [laws.elliptical(), laws.clover(), laws.cauchy(3), laws.cauchy(4)]


def show(label: str, study, law, summarise, **options) -> None:
    is_heavy = law.d > 1 and law.name != "Normal"
    papers = {"center": 0, "k": 50, "tail": "heavy" if is_heavy else "general"}
    if study is studies.outsider_errors:
        del papers["center"]  # The second class need not lie about the origin.
    start = time.perf_counter()
    medians = summarise(study(law, **options, **papers))
    print(f"{label}, {law.source}: {medians}; {time.perf_counter() - start:.0f} s", flush=True)


def by_level(table):
    medians = table[table.method == "refined"].groupby("level").ratio.median()
    return medians[::-1].round(2).tolist()


def by_method(column: str, digits: int):
    return lambda table: table.groupby("method")[column].median().round(digits).to_dict()


def run(_: Namespace) -> None:
    with ld.settings(threads=1, progress=False):
        for law in TEN:
            show(
                "R/D at 1/100, 1/500, 1/1000, 1/2000",
                studies.depth_ratios,
                law,
                by_level,
                replicates=100 if law.d == 4 else 400,
            )
        for law, shift in ((laws.normal(2), 2), (laws.elliptical(), 4)):
            show("false alarms", studies.chart_performance, law, by_method("signal_rate", 4))
            for change in ({"shift": shift}, {"scale": 2}, {"shift": shift, "scale": 2}):
                lengths, methods = by_method("run_length", 1), ("refined", "true")
                show(
                    f"run length, {change}",
                    studies.chart_performance,
                    law,
                    lengths,
                    methods=methods,
                    **change,
                )
                show(
                    f"outsiders misclassified, {change}",
                    studies.outsider_errors,
                    law,
                    lambda table: round(table.error.median(), 3),
                    **change,
                )
