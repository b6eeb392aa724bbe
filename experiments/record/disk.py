"""Writing files so that a crash or a full disk leaves them readable."""

import errno
import os
from pathlib import Path

RESERVE_BYTES = 8_000_000
"""Space that is set aside when a run starts, and given back to finish the session if the disk fills."""


def sync(path: Path) -> None:
    """Wait until the disk has stored a file."""
    with path.open("ab") as file:
        os.fsync(file.fileno())


class Disk:
    """Appends to and replaces the files of one folder.

    Attributes:
        full: The disk filled up, and the reserve is being used.
    """

    def __init__(self, folder: Path) -> None:
        self._reserve = folder / ".reserve"
        self._reserve.write_bytes(os.urandom(RESERVE_BYTES))  # Random, as some file systems compress.
        self.full = False

    def append(self, path: Path, data: bytes) -> None:
        """Hand bytes to the operating system."""
        remaining = memoryview(data)
        while True:
            was_full = self.full  # Another thread may give the reserve back while this one writes.
            try:
                with path.open("ab", buffering=0) as file:
                    while remaining:
                        remaining = remaining[file.write(remaining) :]
                return
            except OSError as error:
                if error.errno not in (errno.ENOSPC, errno.EDQUOT) or was_full:
                    raise
                self.full = True
                self.close()

    def replace(self, path: Path, data: bytes, durable: bool = False) -> None:
        """Put a whole new file in place of the old one, or else leave the old one.

        A `durable` one is on the disk before it takes that place, so that a power cut leaves one of them.
        """
        draft = path.with_name(f".{path.name}.new")
        draft.unlink(missing_ok=True)
        try:
            self.append(draft, data)
            if durable:
                sync(draft)
            draft.replace(path)
        finally:
            draft.unlink(missing_ok=True)

    def close(self) -> None:
        """Give the reserve back."""
        self._reserve.unlink(missing_ok=True)
