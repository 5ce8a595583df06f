"""How often each assignment's question passes a sound route, the obvious call and a copy."""

import warnings
from argparse import Namespace

import numpy as np

from benchmarks.measure import mean_and_error
from ldwidgets._course.assignments import judge, task_for
from tests.assignment_routes import ROUTES


def passes(name: str, secret: bytes, students: int) -> list[list[bool]]:
    tasks = [task_for(secret, f"student {n}", name) for n in range(students)]
    with warnings.catch_warnings(action="ignore"):
        sound, obvious = ([route(**task.data) for task in tasks] for route in ROUTES[name])
    return [
        [
            judge(task, np.asarray(answer).tolist())[0] == "right"
            for answer in (sound[n], obvious[n], sound[n - 1])
        ]
        for n, task in enumerate(tasks)
    ]


def run(_: Namespace) -> None:
    print("The share passed by a sound route, the obvious call, and a neighbour's sound answer")
    for name in ROUTES:
        print(f"{name}: {mean_and_error(passes(name, b'not used in the design', 100))}", flush=True)
