"""Every JSON key and column that desim gives out: `python -m tests.outputs` lists them.

It uses only the public API, so it can be run with an earlier release.
"""

import io
import json
import os
import sys
from contextlib import redirect_stderr, redirect_stdout
from pathlib import Path
from tempfile import TemporaryDirectory

import pandas as pd

import desim
from desim.cli.main import main

SIZE = "--country Eswatini --people 30 --replicates 2 --jobs 1"
TINY = f"{SIZE} --until 1993 --fit-until 1990"
DRAWN = f"{TINY} --people 10 --replicates 8 --until 1991 --uncertainty"
SAVED = {
    "run": f"run {TINY}",
    "run --model paper": f"run {SIZE} --model paper --until 2008",
    "run --uncertainty": f"run {DRAWN}",
    "compare": f"compare vaccine {TINY} --set vaccine.random_years=1982",
    "compare --uncertainty": f"compare vaccine {DRAWN} --set vaccine.random_years=1982",
    "compare-art": f"compare-art {TINY} --from 1991 --set art.coverage=0.5",
    "allocate": f"allocate {TINY} --until 1992 --from 1991 --budget 1m --programme art "
    "--programme prep",
    "sweep": f"sweep vaccine {TINY} --vary vaccine.year=1990,1991",
    "allocate-aid": f"allocate-aid Lesotho {TINY} --until 1990 --from 1990 --budget 1m "
    "--programme prep --programme condoms",
    "validate": "validate --country Eswatini --people 10 --replicates 2 --jobs 1",
}
LISTED = [
    "data show",
    "countries",
    "params",
    "criticality",
    "ode",
    "ode --model sir",
    "ode --model staged",
]
# Their keys are years, or whatever happened in a run, and not names that a program can count on.
NOT_FIXED = {"values", "set", "value", "files", "factor_by_decade", "parameters", "sources"}
NOT_FIXED |= {
    "infections_by_route",
    "infections_by_group",
    "draws",
    "forecast",
    "followed",
    "spent",
    "multipliers",
}


def keys(content, above):
    if isinstance(content, list):
        return {key for each in content for key in keys(each, f"{above}[]")}
    is_by_year = "calibration" in above and above.endswith(".series")
    if not isinstance(content, dict) or is_by_year or above.rpartition(".")[2] in NOT_FIXED:
        return set()
    found = set()
    for key, each in content.items():
        name = f"{above}.{'*' if '.' in key else key}"
        found |= {name, *keys(each, name)}
    return found


def printed(command, *more):
    with redirect_stdout(io.StringIO()) as out, redirect_stderr(io.StringIO()) as errors:
        assert main([*command.split(), *more]) == 0, errors.getvalue()
    return out.getvalue()


def columns(text, where):
    return {f"{where}: {column}" for column in pd.read_csv(io.StringIO(text), nrows=0)}


def outputs():
    found = set()
    with TemporaryDirectory() as scratch:
        for number, (name, command) in enumerate(SAVED.items()):
            folder = Path(scratch, str(number))
            summary = json.loads(printed(command, "--format", "json", "--out", str(folder)))
            found |= keys(summary, f"{name}: json")
            found |= keys(json.loads((folder / "run.json").read_text()), f"{name}: run.json")
            found |= columns(desim.load(folder).to_csv(), f"{name}: csv")
            for table in folder.glob("*.csv"):
                found |= columns(table.read_text(), table.name)
    for command in LISTED:
        found |= keys(json.loads(printed(command, "--format", "json")), f"{command}: json")
        found |= columns(printed(command, "--format", "csv"), f"{command}: csv")
    return found | columns(desim.list_data().to_csv(index=False), "list_data")


if __name__ == "__main__":
    with TemporaryDirectory() as os.environ["DESIM_DATA_DIR"]:
        sys.stdout.write("".join(f"{line}\n" for line in sorted(outputs())))
