"""Writing files so that a failure loses nothing, and leaves nothing half written."""

import os
import tempfile
from contextlib import suppress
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
    partial = path.with_name(f".{path.name}.{os.getpid()}{PARTIAL}")
    try:
        path.parent.mkdir(parents=True, exist_ok=True)
        with partial.open("wb") as file:
            file.write(content.encode() if isinstance(content, str) else content)
            file.flush()
            os.fsync(file.fileno())
        partial.replace(path)
    except OSError as error:
        raise DesimError(
            f"Cannot write {path}: {error.strerror}. Put that right, and give the command again."
        ) from None
    finally:
        with suppress(OSError):
            partial.unlink()
