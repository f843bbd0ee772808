"""Time one run of Zimbabwe to 2030, in a process of its own: `one_run.py desim|stisim PEOPLE`.

Each is timed from its inputs to its results, after its imports and a small run to warm up.
"""

import contextlib
import json
import resource
import sys
import time

LAST_YEAR = 2030


def desim(people, until):
    import desim

    result = desim.run("Zimbabwe", people=people, until=until, replicates=1, jobs=1)
    alive = result.years.population / result.details.scale
    return result.record["person_years"], alive.max(), desim.__version__


def stisim(people, until):
    import hivsim
    import stisim

    settings = {"n_agents": people, "stop": until, "rand_seed": 1, "verbose": 0}
    simulation = hivsim.demo("zimbabwe", run=False, sim_pars=settings)
    simulation.run()
    alive = simulation.results.n_alive.values / simulation.pars.pop_scale
    return alive.sum() * simulation.t.dt_year, alive.max(), stisim.__version__


def peak_bytes():
    return resource.getrusage(resource.RUSAGE_SELF).ru_maxrss * (
        1 if sys.platform == "darwin" else 1024
    )


if __name__ == "__main__":
    simulate = {"desim": desim, "stisim": stisim}[sys.argv[1]]
    with contextlib.redirect_stdout(sys.stderr):
        simulate(500, 1992)
        at_rest, began = peak_bytes(), time.process_time()
        person_years, most_alive, version = simulate(int(sys.argv[2]), LAST_YEAR)
    measured = {
        "seconds": time.process_time() - began,
        "person_years": float(person_years),
        "peak_bytes": peak_bytes(),
        "bytes_each": (peak_bytes() - at_rest) / float(most_alive),
        "most_alive": float(most_alive),
        "version": version,
    }
    print(json.dumps(measured))
