"""Remake the output that the README and the worked example show.

python -m tests.validation.examples
"""

import re
import shlex
import subprocess
import sys
import tempfile
from pathlib import Path

from tests.validation.pages import DOCS, fill

EXAMPLE = "planning.md"


def blocks(page, language):
    return re.findall(rf"```{language}\n(.*?)```", (DOCS / page).read_text("utf-8"), re.DOTALL)


def example_commands(folder):
    """The worked example's commands, with the file that they need written in a folder."""
    [scenario] = blocks(EXAMPLE, "toml")
    (folder / "young-women.toml").write_text(scenario)
    return [shlex.split(line)[1:] for line in "".join(blocks(EXAMPLE, "console")).splitlines()]


def shown(arguments, folder, up_to):
    command = [sys.executable, "-m", "desim", *arguments]
    ran = subprocess.run(command, cwd=folder, stdout=subprocess.PIPE, encoding="utf-8", check=True)
    return f"```text\n{ran.stdout.partition(up_to)[0].rstrip()}\n```"


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as scratch:
        guyana = ["run", "--country", "Guyana", "--plot", DOCS / "guyana.png"]
        fill("../README.md", "run", shown(guyana, scratch, up_to="+ Projected"))
        for arguments in example_commands(Path(scratch)):
            ends = {"compare": "Infections since", "allocate": "Change from"}
            text = shown(arguments, scratch, up_to=ends.get(arguments[0], "\0"))
            if arguments[0] in ends:
                fill(EXAMPLE, arguments[0], text)
