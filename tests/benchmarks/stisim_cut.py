"""STIsim's answer to halving ART in Zimbabwe from 2015: `python stisim_cut.py SEED...`.

For each seed it prints the CPU seconds of a pair of runs, and the infections added by 2029.
"""

import contextlib
import json
import sys
import time
from importlib.resources import files

import hivsim
import pandas as pd
import stisim

CUT_FROM, AGENTS = 2015, 10_000


def infections(seed, left, agents=AGENTS, stop=2030):
    settings = {"n_agents": agents, "stop": stop, "rand_seed": seed, "verbose": 0}
    simulation = hivsim.demo("zimbabwe", run=False, sim_pars=settings)
    patients = pd.read_csv(files("hivsim_examples.zimbabwe") / "art_coverage.csv", index_col="year")
    patients = patients.mul([left if year >= CUT_FROM else 1.0 for year in patients.index], axis=0)
    simulation.pars.interventions = [
        stisim.ART(coverage=patients) if isinstance(each, stisim.ART) else each
        for each in simulation.pars.interventions
    ]
    simulation.run()
    return float(
        simulation.results.hiv.new_infections.values[simulation.t.yearvec >= CUT_FROM].sum()
    )


if __name__ == "__main__":
    pairs = []
    with contextlib.redirect_stdout(sys.stderr):
        infections(0, 1.0, agents=500, stop=1992)  # numba compiles here, and is not timed
        for seed in map(int, sys.argv[1:]):
            began = time.process_time()
            added = infections(seed, 0.5) - infections(seed, 1.0)
            pairs.append((time.process_time() - began, added))
    print(json.dumps(pairs))
