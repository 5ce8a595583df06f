"""A long simulation for the cube-root view to open on. `make stored-run` makes it again."""

from pathlib import Path

import pandas as pd

from ldtools.asymptotics import unit_level
from ldtools.distributions import Distribution, normal
from ldtools.studies.simulation import CubeRootSimulation

EFFORT = 0.05
RATE_SIZES = (100, 400, 1600, 6400)
SIZES = tuple(50 * 2**doublings for doublings in range(9))
ROUNDS, FITS_BETWEEN, DRAWS = 100, 40, 400
ERRORS_FILE, DRAWS_FILE = (Path(__file__).parent / name for name in ("errors.csv", "draws.csv"))


def stored_setting() -> tuple[Distribution, float, int]:
    law = normal(2)
    return law, unit_level(law), 0


def stored_counts(law: Distribution, alpha: float, seed: int) -> dict[int, int]:
    """How many fits of each size are stored for this setting."""
    own_law, *own = stored_setting()
    if (law.source, alpha, seed) != (own_law.source, *own):
        return {}
    return {n: ROUNDS if n in RATE_SIZES else FITS_BETWEEN for n in SIZES}


def simulation_of(law: Distribution, alpha: float, seed: int) -> CubeRootSimulation:
    simulation = CubeRootSimulation(law, alpha, seed, effort=EFFORT)
    if stored_counts(law, alpha, seed):
        simulation.resume(pd.read_csv(ERRORS_FILE), pd.read_csv(DRAWS_FILE).to_numpy())
    return simulation
