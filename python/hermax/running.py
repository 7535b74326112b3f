"""Starting the program, and following it to its end."""
import codecs
import os
import shutil
import signal
import subprocess
import tempfile
import threading
import warnings
from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from pathlib import Path
from typing import Any, Optional, Union

from .errors import HermaxError, HermaxWarning, NumericalError, ScenarioError
from .folders import ScratchFolder, rescue_results_in
from .progress import Relay, has_audience
from .results import Result
from .spelling import spell_assignment, spell_scenario

PathLike = Union[str, "os.PathLike[str]"]
Scenario = Union[Mapping[str, Any], PathLike]

_ERRORS = {2: ScenarioError, 3: NumericalError}


def _find_program() -> str:
    named = os.environ.get("HERMAX")
    found = shutil.which(named or "hermax")
    if found is None:
        raise HermaxError(f"HERMAX is {named!r}, which is no program" if named else
                          "the program hermax is not on the PATH; install it, or set HERMAX to its path")
    return found


def _follow(process: "subprocess.Popen[bytes]", relay: Relay) -> int:
    assert process.stderr is not None
    decoder = codecs.getincrementaldecoder("utf-8")("backslashreplace")
    while chunk := os.read(process.stderr.fileno(), 4096):
        relay.feed(decoder.decode(chunk))
    return process.wait()


@contextmanager
def _hearing_children() -> Iterator[None]:
    """While SIGCHLD is ignored, every child seems to end with status 0. Only the main thread may change that."""
    ignored = signal.getsignal(signal.SIGCHLD) == signal.SIG_IGN
    if not ignored or threading.current_thread() is not threading.main_thread():
        yield
        return
    signal.signal(signal.SIGCHLD, signal.SIG_DFL)
    try:
        yield
    finally:
        signal.signal(signal.SIGCHLD, signal.SIG_IGN)


def _execute(words: list[str], typed: str, relay: Relay) -> int:
    """On Ctrl-C the program gets to write its checkpoint; a second one kills it."""
    with _hearing_children(), tempfile.TemporaryFile() as given:
        given.write(typed.encode())
        given.seek(0)
        with subprocess.Popen(words, stdin=given, stdout=subprocess.DEVNULL, stderr=subprocess.PIPE,
                              env={**os.environ, "HERMAX_PROGRESS": "bar"}) as process:
            try:
                return _follow(process, relay)
            except KeyboardInterrupt:
                process.send_signal(signal.SIGINT)
                _follow(process, relay)
                raise
            finally:
                process.kill()


def _written_at(path: Path) -> Optional[int]:
    return path.stat().st_mtime_ns if path.exists() else None


def _usual_folder(scenario: PathLike) -> Path:
    file = Path(scenario)
    return Path((file.stem if file.suffix.lower() in (".yaml", ".yml") else file.name) + ".out")


def _call(command: str, scenario: Scenario, out: Optional[PathLike], threads: Optional[int],
          changes: Mapping[str, Any], flags: Mapping[str, bool], progress: Optional[bool]) -> Result:
    scratch = None
    if out is None and isinstance(scenario, Mapping):
        scratch = ScratchFolder()
        out = scratch.path
        changes = {"output.plots": False, "checkpoint.every": "never", **changes}
    elif out is None and not isinstance(scenario, Mapping):
        out = _usual_folder(scenario)
    assert out is not None
    shown = has_audience() if progress is None else progress
    words = [_find_program(), command, f"--output={os.fspath(out)}"]
    words += [flag for flag, wanted in {**flags, "--quiet": not shown}.items() if wanted]
    words += [] if threads is None else [f"--threads={threads}"]
    words += [f"--set={spell_assignment(key, value)}" for key, value in changes.items()]
    words += ["--", "-" if isinstance(scenario, Mapping) else os.fspath(scenario)]

    if flags["--force"] or flags["--resume"]:
        rescue_results_in(Path(out))
    tables = [Path(out, "sweep.csv"), Path(out, "compare.csv")]
    before = [_written_at(table) for table in tables]
    relay = Relay(shown)
    status = _execute(words, spell_scenario(scenario) if isinstance(scenario, Mapping) else "", relay)
    gathered = any(_written_at(table) not in (None, old) for table, old in zip(tables, before))
    result = Result(out, scratch) if status == 0 or (status in _ERRORS and gathered) else None
    message = "\n".join(relay.messages) or f"hermax ended with status {status}"
    if result is None or (status != 0 and not result.runs):
        raise _ERRORS.get(status, HermaxError)(message)
    for warning in ([f"some runs failed:\n{message}"] if status != 0 else []) + result.warnings:
        warnings.warn(warning, HermaxWarning, stacklevel=3)
    return result


def run(scenario: Scenario, out: Optional[PathLike] = None, threads: Optional[int] = None,
        set: Optional[Mapping[str, Any]] = None, *, resume: bool = False, force: bool = False,
        progress: Optional[bool] = None) -> Result:
    """Runs a scenario, or its sweep.

    scenario: a dict with the keys of a scenario file, or such a file's path.
    out: the folder of results. For a file it defaults to SCENARIO.out; for a dict, to a temporary folder without
        pictures, which lasts as long as the result.
    threads, resume, force: as the program's options.
    set: changes, such as {"sources.0.omega": 6}; None removes a key.
    progress: whether to show it; by default, in a terminal or a notebook.
    """
    command = "compare" if isinstance(scenario, Mapping) and scenario.get("compare") else "run"
    return _call(command, scenario, out, threads, set or {}, {"--resume": resume, "--force": force}, progress)


def compare(scenario: Scenario, out: Optional[PathLike] = None, threads: Optional[int] = None,
            set: Optional[Mapping[str, Any]] = None, *, resume: bool = False, force: bool = False,
            progress: Optional[bool] = None) -> Result:
    """Runs each medium under the scenario's key `compare`. The arguments are those of `run`."""
    return _call("compare", scenario, out, threads, set or {}, {"--resume": resume, "--force": force}, progress)
