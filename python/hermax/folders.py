"""The files of one run, sweep or comparison, which stay its own when a later run takes their folder."""
import hashlib
import io
import os
import shutil
import tempfile
import weakref
from collections.abc import Iterator
from pathlib import Path
from typing import Any, Optional, Union

from .errors import HermaxError

_LARGEST_HELD, _MOST_HELD = 1 << 20, 1 << 24  # bytes in memory: of one file, and of all
_MARKS = ("summary.json", "sweep.csv", "compare.csv")  # The seconds in these tell one run from another.


def _delete(path: str, owner: int) -> None:
    if os.getpid() == owner:  # and not a forked child
        shutil.rmtree(path, ignore_errors=True)


class ScratchFolder:
    """A temporary folder, deleted with the last reference to it."""

    def __init__(self, within: Optional[Path] = None) -> None:
        self.path = tempfile.mkdtemp(prefix=".hermax-" if within else "hermax-", dir=within)
        weakref.finalize(self, _delete, self.path, os.getpid())


def _result_files(root: Path, inner: str = "") -> Iterator[str]:
    """Those that a Result reads. An inner folder of results has a list of its files."""
    for entry in os.scandir(root / inner):
        if entry.is_file() and entry.name.endswith((".csv", ".h5", ".json")):
            yield inner + entry.name
        elif not entry.name.startswith("previous-") and os.path.exists(Path(entry.path, ".hermax-files")):
            yield from _result_files(root, f"{inner}{entry.name}/")


def _mark_of(path: Path) -> dict[str, bytes]:
    return {name: hashlib.sha256((path / name).read_bytes()).digest() for name in _MARKS if (path / name).is_file()}


_open_folders: "weakref.WeakSet[Folder]" = weakref.WeakSet()


class Folder:
    """Small files are read at once. Large ones are read when needed, from wherever the program has moved them by then.

    A run in progress has no mark yet, and is read as it stands.
    """

    def __init__(self, path: Path, scratch: Optional[ScratchFolder] = None) -> None:
        self._path, self._scratch = path, scratch
        self._rescue: Optional[ScratchFolder] = None
        self._mark = _mark_of(path)
        self._sizes = {name: (path / name).stat().st_size for name in _result_files(path)} if self._mark else {}
        self._held: dict[str, bytes] = {}
        room = 0 if scratch else _MOST_HELD
        for name, size in sorted(self._sizes.items(), key=lambda entry: entry[1]):
            if size <= min(room, _LARGEST_HELD):
                self._held[name] = (path / name).read_bytes()
                room -= size
        _open_folders.add(self)

    def _places(self) -> Iterator[Path]:
        """Earlier results go to previous-N, in their own folder or in that of the study around them."""
        yield Path(self._rescue.path) if self._rescue else self._path
        for outer in (self._path, *list(self._path.parents)[:2]):
            yield from (moved / self._path.relative_to(outer) for moved in outer.glob("previous-*"))

    def _find(self) -> Optional[Path]:
        if not self._mark:
            return self._path
        return next((place for place in self._places() if _mark_of(place) == self._mark), None)

    @property
    def path(self) -> Path:
        """Where the files are now, or else where they were."""
        return self._find() or self._path

    def has(self, name: str) -> bool:
        return name in self._sizes if self._mark else (self._path / name).exists()

    def source(self, name: str) -> Union[io.BytesIO, Path]:
        """What a file can be read from."""
        if name in self._held:
            return io.BytesIO(self._held[name])
        place = self._find()
        if place is None:
            raise HermaxError(f"{name} is gone: the results in {self._path} were replaced or deleted after they were "
                              "loaded. Load them again, or give each run a folder of its own")
        return place / name

    def read(self, name: str) -> bytes:
        source = self.source(name)
        return source.read_bytes() if isinstance(source, Path) else source.getvalue()

    def rescue_from(self, doomed: Path) -> None:
        """Links the files into a hidden folder beside that one, which takes no time and no room on the same disk."""
        place = self._find()
        if place is None or len(self._held) == len(self._sizes) or not place.resolve().is_relative_to(doomed):
            return
        if any(part.startswith("previous-") for part in place.resolve().relative_to(doomed).parts):
            return
        rescue = ScratchFolder(doomed.parent if os.access(doomed.parent, os.W_OK) else None)
        for name in self._sizes:
            copy = Path(rescue.path, name)
            copy.parent.mkdir(parents=True, exist_ok=True)
            try:
                os.link(place / name, copy)
            except OSError:
                shutil.copyfile(place / name, copy)
        self._rescue = rescue

    def __getstate__(self) -> dict[str, Any]:
        """A temporary folder may be gone before the pickle is loaded, so its files go along."""
        temporary = self._scratch is not None or self._rescue is not None
        packed = {name: self.read(name) for name in self._sizes} if temporary else {}
        return {**self.__dict__, "_scratch": None, "_rescue": None, "packed": packed}

    def __setstate__(self, state: dict[str, Any]) -> None:
        packed = state.pop("packed")
        self.__dict__.update(state)
        if packed:
            self._scratch = ScratchFolder()
            self._path = Path(self._scratch.path)
        for name, contents in packed.items():
            (self._path / name).parent.mkdir(parents=True, exist_ok=True)
            (self._path / name).write_bytes(contents)
        _open_folders.add(self)


def rescue_results_in(path: Path) -> None:
    """Before a run deletes or rewrites a folder's files: saves those that a Result may still need."""
    for folder in list(_open_folders):
        folder.rescue_from(path.resolve())
