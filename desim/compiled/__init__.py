"""The engine's own source as machine code: several times as fast, with the same results.

Installing builds it where there is a C compiler. It is used only while it matches the source, so
an edit to the engine always takes effect. The build runs this file alone, so it imports no desim.
"""

import os
import sys
import sysconfig
from functools import cache
from hashlib import sha256
from importlib.machinery import ModuleSpec
from importlib.util import spec_from_file_location
from pathlib import Path

PACKAGE = Path(__file__).resolve().parent.parent
SUFFIX: str = sysconfig.get_config_var("EXT_SUFFIX")
BUILT = Path("compiled", "built", SUFFIX.split(".")[1])
"""Within the package, with a folder for each kind of Python."""
STAMP = "source.sha256"
SWITCH = "DESIM_INTERPRETED"


def sources() -> list[Path]:
    return sorted(PACKAGE.glob("engine/**/*.py"), key=Path.as_posix)


def digest() -> str:
    return sha256(b"".join(source.read_bytes() for source in sources())).hexdigest()


@cache
def why_interpreted() -> str:
    """Empty if the compiled engine is in use."""
    if os.environ.get(SWITCH):
        return f"{SWITCH} is set"
    try:
        stamp = (PACKAGE / BUILT / STAMP).read_text()
    except OSError:
        return "install desim again with a C compiler at hand to compile it"
    return "" if stamp == digest() else "its source has changed; install desim again to compile it"


class _Finder:
    @staticmethod
    def find_spec(name: str, path: object = None, target: object = None) -> ModuleSpec | None:
        if name.startswith("desim.engine."):
            file = PACKAGE / BUILT / (name.replace(".", "/") + SUFFIX)
            if file.exists():
                return spec_from_file_location(name, file)
        return None


def prefer() -> None:
    """From now on, import the engine's modules from the build, if it is fit for use."""
    if not why_interpreted():
        sys.meta_path.insert(0, _Finder)
