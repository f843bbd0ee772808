"""Remake the tables of docs/speed.md: `python -m tests.benchmarks.speed`."""

import argparse
import json
import os
import platform
import subprocess
import sys
from pathlib import Path

import desim
from desim.compiled import SWITCH, why_interpreted
from tests.support import finish, world
from tests.validation.pages import fill, markdown

PAGE = "speed.md"
REPEATS = {1_000: 3, 10_000: 3, 100_000: 2}
ONE_THREAD = {f"{name}_NUM_THREADS": "1" for name in ("OMP", "OPENBLAS", "MKL", "NUMBA")}


def one_run(python, model, people, **environment):
    ran = subprocess.run(
        [python, Path(__file__).with_name("one_run.py"), model, str(people)],
        env=os.environ | ONE_THREAD | {"MPLBACKEND": "Agg"} | environment,
        capture_output=True,
        text=True,
    )
    if ran.returncode:
        sys.exit(f"{model} failed:\n{ran.stderr}")
    measured = json.loads(ran.stdout)
    measured["speed"] = measured["person_years"] / measured["seconds"]
    print(f"{model}, {people:,} people: {measured['speed']:,.0f}", file=sys.stderr, flush=True)
    return measured


def rounded(number):
    return f"{float(f'{number:.3g}'):,.0f}"


def beside_stisim(peer):
    rows = []
    for people, repeats in REPEATS.items():
        # In turn, and the best of each, since other work on a machine only ever slows a run.
        pairs = [
            (one_run(sys.executable, "desim", people), one_run(peer, "stisim", people))
            for _ in range(repeats)
        ]
        ours, theirs = (
            max(runs, key=lambda run: run["speed"]) for runs in zip(*pairs, strict=True)
        )
        rows.append(
            [
                f"{people:,}",
                f"{ours['seconds']:.1f}",
                rounded(ours["speed"]),
                rounded(theirs["speed"]),
                f"{ours['speed'] / theirs['speed']:.1f}",
                *(f"{run['peak_bytes'] / 1e6:,.0f}" for run in (ours, theirs)),
                f"{ours['bytes_each'] / 1e3:.1f}",
            ]
        )
    headers = ["people", "desim's CPU seconds", "desim", "STIsim", "ratio", "desim's peak MB"]
    table = markdown([*headers, "STIsim's", "desim's kB for each living person"], rows)
    community = world(model="realistic", country="Zimbabwe", people=10_000, until=2030)
    lived = finish(community).person_years
    plain = [one_run(sys.executable, "desim", n, **{SWITCH: "1"}) for n in (10_000, 100_000)]
    fill(
        PAGE,
        "speed",
        f"{table}\n\nSTIsim {theirs['version']}, Python {platform.python_version()}, "
        f"{platform.system()} on {platform.machine()}. desim schedules "
        f"{community.clock.events / lived:.2f} events for each person-year.\n\n"
        f"Not compiled, it runs {' and '.join(rounded(run['speed']) for run in plain)} at 10,000 "
        f"and 100,000 people, with {plain[-1]['bytes_each'] / 1e3:.1f} kB for each.",
    )


def pairing():
    changes = {
        "a tenth fewer on ART": {"art.coverage": {2025: "0.9 x baseline"}},
        "half as many on ART": {"art.coverage": {2025: "0.5 x baseline"}},
        "a vaccine in 2030": {"vaccine.year": 2030},
    }
    scenarios = [desim.Scenario(name, settings) for name, settings in changes.items()]
    years = desim.compare(scenarios, "Zimbabwe", people=1000, replicates=40, until=2044).years
    sums = years[years.year >= 2025].pivot_table("new_infections", "replicate", "scenario", "sum")
    apart = {name: sums.baseline.var() + sums[name].var() for name in changes}
    rows = [[n, f"{apart[n] / (sums.baseline - sums[n]).var():.1f}"] for n in changes]
    fill(PAGE, "pairing", markdown(["scenario", "times less variance"], rows))


def million():
    run = one_run(sys.executable, "desim", 1_000_000)
    fill(
        PAGE,
        "million",
        f"A million people, who grow to {run['most_alive'] / 1e6:.1f} million, took "
        f"{run['seconds'] / 60:.0f} CPU minutes and {run['peak_bytes'] / 1e9:.1f} GB: "
        f"{rounded(run['speed'])} person-years a second, and {run['bytes_each'] / 1e3:.1f} kB for "
        "each living person.",
    )


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--peer", default=sys.executable, help="a Python that has stisim")
    parser.add_argument("--million", action="store_true", help="only run a million people")
    arguments = parser.parse_args()
    if why_interpreted():
        parser.error(f"The engine is not compiled: {why_interpreted()}.")
    elif arguments.million:
        million()
    elif subprocess.run([arguments.peer, "-c", "import stisim"], capture_output=True).returncode:
        parser.error("STIsim is missing. Run `pip install stisim`, or give --peer PYTHON.")
    else:
        beside_stisim(arguments.peer)
        pairing()
