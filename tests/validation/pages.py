"""Writing measured tables into the docs, between a pair of comments."""

import re
from pathlib import Path

DOCS = Path(__file__).parents[2] / "docs"


def markdown(headers, rows):
    lines = [headers, ["---"] * len(headers), *rows]
    return "\n".join("| " + " | ".join(map(str, line)) + " |" for line in lines)


def fill(page, name, text):
    path = DOCS / page
    pattern = re.compile(rf"(<!-- {name} -->\n).*?(<!-- end -->)", re.DOTALL)
    filled, found = pattern.subn(lambda m: f"{m[1]}{text}\n{m[2]}", path.read_text("utf-8"))
    assert found == 1, f"{page} has no place for {name}"
    path.write_text(filled, "utf-8")
    print(f"\n{page}: {name}\n{text}", flush=True)
