"""Check the search for a split: `python -m tests.validation.splits`."""

from pathlib import Path
from tempfile import TemporaryDirectory

import numpy as np
import pandas as pd

import desim
from tests.validation.examples import example_commands
from tests.validation.pages import markdown

PAGE = "allocation.md"
PAIR = {"condoms": "key_populations", "long_acting_prep": "young_women"}
SMALL = {"country": "Mozambique", "until": 2035}


def five_seeds():
    with TemporaryDirectory() as folder:
        words = example_commands(PAGE, Path(folder))[0]
    given = dict(zip(words[1::2], words[2::2], strict=True))
    asked = {
        "extra": given["--extra"],
        "from_year": int(given["--from"]),
        "until": int(given["--until"]),
        "programmes": [words[n + 1] for n, word in enumerate(words) if word == "--programme"],
    }
    found = [
        desim.allocate(given["--country"], seed=seed, **asked).summary() for seed in range(1, 6)
    ]
    shares = pd.DataFrame([each["splits"][0]["shares"] for each in found])
    points = 100 * (shares.max() - shares.min()).max()
    rules = [row for each in found for row in each["splits"][1:] if row["label"]]
    told = sum(row["told_from_best"] and row["behind_best"]["mean"] > 0 for row in rules)
    return [
        [
            "the example, on five seeds: widest gap in a share",
            f"{points:.0f} points",
        ],
        [
            "there, clearly better than an equal split and today's shares",
            f"{told} of {len(rules)}",
        ],
    ]


def against_a_full_search(budget=3e6):
    """Every tenth of a budget between two programmes. Five seeds' splits are read off that."""
    programmes = [f"{name}:{group}" for name, group in PAIR.items()]
    asked = {"extra": budget, "programmes": programmes, "from_year": 2027} | SMALL
    found = [desim.allocate(seed=seed, **asked).summary()["splits"][0] for seed in range(1, 6)]
    scenarios = [
        desim.Scenario(
            str(tenths),
            {f"{name}.group": group for name, group in PAIR.items()}
            | {
                f"{name}.budget": {2027: budget * part / 10}
                for name, part in zip(PAIR, (tenths, 10 - tenths), strict=True)
            },
        )
        for tenths in range(11)
    ]
    searched = desim.compare(scenarios, replicates=4, **SMALL).summary()["scenarios"][1:]
    gains = [row["dalys_averted"]["mean"] for row in searched]
    tenths = [10 * each["shares"]["condoms"] for each in found]
    shares = np.interp(tenths, range(11), gains) / max(gains)
    return [
        "two programmes, on five seeds, as a share of the best gain in a full search",
        f"mean {shares.mean():.0%}, worst {shares.min():.0%}",
    ]


if __name__ == "__main__":
    rows = [against_a_full_search(), *five_seeds()]
    print(markdown(["check", "measured"], rows))
