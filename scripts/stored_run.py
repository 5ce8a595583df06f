"""Makes the simulation that the cube-root explorer opens on."""

import pandas as pd

from ldtools.studies import CubeRootSimulation
from ldtools.studies import _stored_run as run

if __name__ == "__main__":
    setting = run.stored_setting()
    simulation = CubeRootSimulation(*setting, effort=run.EFFORT)
    tables = [simulation.errors(*pair) for pair in run.stored_counts(*setting).items()]
    pd.concat(tables).to_csv(run.ERRORS_FILE, index=False)
    draws = pd.DataFrame(simulation.limit_draws(run.DRAWS), columns=simulation.limit.names)
    draws.to_csv(run.DRAWS_FILE, index=False)
