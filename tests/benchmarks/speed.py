"""Remake the tables of docs/speed.md: `python -m tests.benchmarks.speed [PART...]`.

With `--against COMMIT`, it also times that commit, and prints how many times better this one is.
"""

import argparse
import io
import json
import os
import subprocess
import sys
import tempfile
import time
import venv
from concurrent.futures import ThreadPoolExecutor
from contextlib import suppress
from pathlib import Path
from typing import NamedTuple

import numpy as np
import pandas as pd
import psutil

import desim
from tests.validation.pages import DOCS, fill, markdown

PAGE, COUNTRIES = "speed.md", ("Guyana", "Lesotho", "Mexico")
BESIDE = Path(tempfile.gettempdir(), "desim-benchmark")
ONE_THREAD = {f"{name}_NUM_THREADS": "1" for name in ("OMP", "OPENBLAS", "MKL", "NUMBA")}
HALVED = "[art]\ncoverage = { %s }" % ", ".join(  # noqa: UP031
    f'{year} = "0.5 x baseline"' for year in range(2015, 2025)
)


class Ran(NamedTuple):
    seconds: float
    cpu_seconds: float
    megabytes: float
    years: pd.DataFrame


def installed(name, requirement):
    """The Python of an environment of its own, which is kept for the next time."""
    python = BESIDE / name / "bin/python"
    if not (done := BESIDE / name / "installed").exists():
        venv.create(BESIDE / name, with_pip=True, clear=True)
        subprocess.run([python, "-m", "pip", "install", "--quiet", requirement], check=True)
        done.touch()
    return python


def command(arguments, python=sys.executable):
    """As a user would give it, on two cores. The time and memory of its workers count too."""
    line = [python, "-m", "desim", *arguments.split(), "--jobs", "2", "--format", "csv"]
    began, before, most = time.perf_counter(), os.times(), 0
    with tempfile.TemporaryFile("w+") as printed:
        process = psutil.Popen(line, stdout=printed, stderr=subprocess.DEVNULL, cwd=BESIDE)
        while process.poll() is None:
            with suppress(psutil.Error):
                family = [process, *process.children(recursive=True)]
                most = max(most, sum(each.memory_info().rss for each in family))
            time.sleep(0.1)
        assert process.returncode == 0, line
        printed.seek(0)
        years = pd.read_csv(io.StringIO(printed.read()))
    cpu_seconds = sum(os.times()[2:4]) - sum(before[2:4])
    return Ran(time.perf_counter() - began, cpu_seconds, most / 1e6, years)


def added(years, first_year):
    """By replicate: the first scenario's infections, less the baseline's."""
    years = years[years.year >= first_year]
    sums = years.pivot_table("new_infections", "replicate", "scenario", "sum", sort=False)
    return sums.iloc[:, 1] - sums.baseline


def cost(cpu_seconds, answers):
    """CPU time x relative variance, and that in words."""
    each, spread = cpu_seconds / len(answers), np.std(answers, ddof=1) / abs(np.mean(answers))
    return each * spread**2, f"{each:.1f} s, {spread:.0%}"


def of_desim(arguments, first_year, replicates, python=sys.executable):
    ran = command(f"compare {arguments} --replicates {replicates}", python)
    return cost(ran.cpu_seconds, added(ran.years, first_year))


def of_stisim():
    line = [installed("stisim", "stisim"), Path(__file__).with_name("stisim_cut.py")]

    def pairs(seeds):
        environment = os.environ | ONE_THREAD | {"MPLBACKEND": "Agg"}
        ran = subprocess.run([*line, *seeds], env=environment, capture_output=True, check=True)
        return json.loads(ran.stdout.splitlines()[-1])  # importing it prints too

    with ThreadPoolExecutor(2) as pool:
        seconds, answers = np.concatenate([*pool.map(pairs, ["12345", "67890"])]).T
    return cost(seconds.sum(), answers)


def minutes_to_five_percent(found):
    return f"{found[0] * (1.96 / 0.05) ** 2 / 60:.1f}"


def efficiency(against):
    rows = []
    for country in COUNTRIES:
        question = f"funding-cut --country {country} --until 2045"
        ours = of_desim(question, 2027, 20)
        rows.append([country, ours[1], minutes_to_five_percent(ours)])
        if against:
            python = installed(against, f"git+{DOCS.parent.as_uri()}@{against}")
            other = of_desim(question, 2027, 20, python)
            print(f"{country}: {ours[1]} against {other[1]}: x{other[0] / ours[0]:.1f}", flush=True)
    fill(
        PAGE,
        "efficiency",
        markdown(["", "one replicate: time, spread", "CPU minutes to ±5%"], rows),
    )


def stisim(_):
    (BESIDE / "halved.toml").write_text(HALVED)
    ours, theirs = of_desim("halved.toml --country Zimbabwe --until 2029", 2015, 16), of_stisim()
    fill(
        PAGE,
        "stisim",
        f"desim takes {ours[1]}, and STIsim {theirs[1]}. So desim reaches a given precision "
        f"{theirs[0] / ours[0]:.0f} times sooner.",
    )


def commands(_):
    rows = [
        [f"`desim {name}`", f"{ran.seconds:.0f} s, {ran.megabytes:.0f} MB"]
        for name, ran in ((name, command(name)) for name in ("run", "compare-art"))
    ]
    usual = desim.run(replicates=1, until=1990).record["people"]
    small, large = (command(f"run --replicates 2 --people {n}") for n in (usual, 10 * usual))
    times, memory = large.cpu_seconds / small.cpu_seconds, large.megabytes / small.megabytes
    rows.append(["ten times the people", f"{times:.1f} x the time, {memory:.1f} x the memory"])
    fill(PAGE, "commands", markdown(["on two cores", "takes"], rows))


if __name__ == "__main__":
    parts = {part.__name__: part for part in (efficiency, stisim, commands)}
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("parts", nargs="*", help=" or ".join(parts))
    BESIDE.mkdir(exist_ok=True)
    parser.add_argument("--against", metavar="COMMIT")
    arguments = parser.parse_args()
    for name in arguments.parts or parts:
        parts[name](arguments.against)
