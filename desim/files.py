"""Writing files so that a failure loses nothing, and leaves nothing half written."""

import os
import tempfile
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager, suppress
from pathlib import Path

from desim.errors import DesimError, InputError

PathLike = str | os.PathLike[str]
PARTIAL = ".partial"


def check_folder_writable(folder: Path, option: str) -> None:
    """Refuse now what would fail after the work is done. It makes nothing."""
    try:
        existing = next(path for path in (folder, *folder.absolute().parents) if path.exists())
        if not existing.is_dir():
            raise InputError(f"{option}: {existing} is a file, not a folder. Choose another name.")
        with tempfile.TemporaryFile(dir=existing):
            pass
    except OSError as error:
        raise InputError(
            f"{option}: cannot write in {folder} ({error.strerror}). Choose another folder."
        ) from None


def check_file_writable(path: Path, option: str) -> None:
    if os.path.isdir(path):  # noqa: PTH112 (never raises)
        raise InputError(f"{option}: {path} is a folder. Name a file.")
    if len(os.fsencode(path.name)) > 200:
        raise InputError(f"{option}: the file's name is too long. Choose a shorter one.")
    check_folder_writable(path.parent, option)


def write_atomically(path: Path, content: bytes | str) -> None:
    with replaced_together(path.parent) as stage:
        stage(path.name, content)


@contextmanager
def replaced_together(
    folder: Path, outdated: Sequence[str] = ()
) -> Iterator[Callable[[str, bytes | str], None]]:
    """Files are staged by name, and take their places in that order once all are written."""
    staged: dict[Path, Path] = {}
    path = folder

    def stage(name: str, content: bytes | str) -> None:
        nonlocal path
        path = folder / name
        staged[path] = folder / f".{name}.{os.getpid()}{PARTIAL}"
        folder.mkdir(parents=True, exist_ok=True)
        with staged[path].open("wb") as file:
            file.write(content.encode() if isinstance(content, str) else content)
            file.flush()
            os.fsync(file.fileno())

    try:
        yield stage
        for name in outdated:
            (folder / name).unlink(missing_ok=True)
        for path, partial in staged.items():
            partial.replace(path)
    except OSError as error:
        raise DesimError(
            f"Cannot write {path}: {error.strerror}. Put that right, and give the command again."
        ) from None
    finally:
        for partial in staged.values():
            with suppress(OSError):
                partial.unlink()
