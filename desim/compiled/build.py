"""The steps that compile the engine with mypyc when desim is built or installed.

Whatever goes wrong here, the installation goes on, and the engine runs as plain Python.
"""

import os
import runpy
import shutil
import subprocess
import sys
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import Any

from setuptools import setup
from setuptools.command.bdist_wheel import bdist_wheel
from setuptools.command.build_py import build_py

_LAYOUT = runpy.run_path(str(Path(__file__).with_name("__init__.py")))
# SimPy's own kind of event, and what travels between processes, must stay ordinary classes.
_LEFT_AS_PYTHON = {"__init__.py", "timeout.py", "outcome.py", "steering.py", "replicate.py"}
# Whole numbers wrap, and each step of arithmetic is rounded as Python rounds it.
_AS_PYTHON_COUNTS = [] if sys.platform == "win32" else ["-fwrapv", "-ffp-contract=off"]


class Build(build_py):
    def run(self) -> None:
        super().run()
        package = _LAYOUT["PACKAGE"] if self.editable_mode else Path(self.build_lib, "desim")
        if not os.environ.get(_LAYOUT["SWITCH"]):
            _build_into(package.resolve() / _LAYOUT["BUILT"])


class Wheel(bdist_wheel):
    def finalize_options(self) -> None:
        """Name the wheel for its Python and its platform."""
        self.distribution.has_ext_modules = lambda: True  # type: ignore[method-assign]
        super().finalize_options()


def _build_into(folder: Path) -> None:
    stamp, digest = folder / _LAYOUT["STAMP"], _LAYOUT["digest"]()
    if stamp.exists() and stamp.read_text() == digest:
        return
    shutil.rmtree(folder, ignore_errors=True)
    with TemporaryDirectory() as scratch:
        copy = Path(scratch, "desim")
        shutil.copytree(_LAYOUT["PACKAGE"], copy, ignore=shutil.ignore_patterns("built"))
        command = [sys.executable, "-P", str(Path(__file__).resolve()), str(folder)]
        if subprocess.run(command, cwd=scratch, check=False).returncode:
            print(
                "The engine could not be compiled, and will run as plain Python.", file=sys.stderr
            )
            shutil.rmtree(folder, ignore_errors=True)
        else:
            stamp.write_text(digest)


def _compile(folder: str) -> None:
    from mypyc.build import mypycify

    files = [
        source.relative_to(_LAYOUT["PACKAGE"].parent).as_posix()
        for source in _LAYOUT["sources"]()
        if source.name not in _LEFT_AS_PYTHON
    ]
    # Other packages' types go unread, so the result is the same whichever are installed.
    checks = ["--no-site-packages", "--ignore-missing-imports", "--follow-imports=silent"]
    extensions: list[Any] = mypycify(
        [*checks, "--config-file=", *files],
        opt_level="1",  # as fast as 2, and sooner built
        debug_level="0",
        group_name="desim.engine.whole",
    )
    for extension in extensions:
        extension.extra_compile_args = [*extension.extra_compile_args, *_AS_PYTHON_COUNTS]
    arguments = ["--quiet", "build_ext", "--build-lib", folder, "--parallel", "2"]
    setup(name="engine", packages=[], ext_modules=extensions, script_args=arguments)


if __name__ == "__main__":
    _compile(sys.argv[1])
