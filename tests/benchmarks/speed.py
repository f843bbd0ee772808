"""Remake the tables of docs/speed.md: `python -m tests.benchmarks.speed [PART...]`."""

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
from tests.validation.pages import DOCS, fill, markdown, verdict

PAGE, FIRST_RELEASE = "speed.md", "4982d61"
BESIDE = Path(tempfile.gettempdir(), "desim-benchmark")
TIMES_BETTER = {"Guyana": 15, "Mexico": 40, "Lesotho": 3}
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


def first_release():
    return installed("1.0.0", f"git+{DOCS.parent.as_uri()}@{FIRST_RELEASE}")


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


def comparison(name, other, ours, wanted):
    ratio, minutes = other[0] / ours[0], ours[0] * (1.96 / 0.05) ** 2 / 60
    return [
        name,
        other[1],
        ours[1],
        f"{minutes:.1f}",
        f"{ratio:.1f}",
        wanted,
        verdict(ratio >= wanted),
    ]


def efficiency():
    rows = []
    for country, wanted in TIMES_BETTER.items():
        question = f"funding-cut --country {country} --until 2045"
        before = of_desim(question, 2027, 24, first_release())
        rows.append(comparison(f"{country}, 1.0.0", before, of_desim(question, 2027, 16), wanted))
        print(rows[-1], flush=True)
    (BESIDE / "halved.toml").write_text(HALVED)
    ours = of_desim("halved.toml --country Zimbabwe --until 2029", 2015, 12)
    rows.append(comparison("Zimbabwe, STIsim", of_stisim(), ours, 30))
    headers = ["country, and against", "theirs: time, spread", "ours", "CPU minutes to ±5%"]
    fill(PAGE, "efficiency", markdown([*headers, "times better", "aim", ""], rows))


def commands():
    run, compare = command("run"), command("compare-art")
    many = command("compare-art --replicates 6 --seed 2").years
    answers = pd.concat([added(years, 0) for years in (compare.years, many)])
    spread = answers.std() / abs(answers.mean()) / compare.years.replicate.nunique() ** 0.5
    seconds = {}
    for country in desim.list_countries().query("has_hiv_figures").iso3:
        seconds[country] = command(f"run --country {country} --replicates 1").seconds
    slowest = max(seconds, key=seconds.get)
    slower = seconds[slowest] / seconds["GUY"]
    small, large = (command(f"run --replicates 2 --people {n}") for n in (13_000, 130_000))
    times, memory = large.cpu_seconds / small.cpu_seconds, large.megabytes / small.megabytes
    rows = [
        [
            f"`desim {name}`",
            f"{limit} s, 1 GB",
            f"{ran.seconds:.0f} s, {ran.megabytes:.0f} MB",
            verdict(ran.seconds <= limit and ran.megabytes < 1000),
        ]
        for name, ran, limit in (("run", run, 15), ("compare-art", compare, 40))
    ]
    rows += [
        ["its headline, from seed to seed", "SD under 6%", f"{spread:.1%}", verdict(spread < 0.06)],
        [
            "the slowest bundled country",
            "3 x Guyana",
            f"{slowest}: {slower:.1f} x",
            verdict(slower <= 3),
        ],
        [
            "ten times the people",
            "13 x the time and memory",
            f"{times:.1f} x and {memory:.1f} x",
            verdict(max(times, memory) <= 13),
        ],
    ]
    fill(PAGE, "commands", markdown(["", "aim", "measured", ""], rows))


if __name__ == "__main__":
    parts = {part.__name__: part for part in (efficiency, commands)}
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("parts", nargs="*", help=" or ".join(parts))
    BESIDE.mkdir(exist_ok=True)
    for name in parser.parse_args().parts or parts:
        parts[name]()
