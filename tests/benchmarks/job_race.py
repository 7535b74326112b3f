"""Times the jobs of real size with nothing set but `accuracy`, on one core, and checks what hermax claims.

The peer is Meep or a one-way solver, at its best settings. Its results are kept in BUILD/bench/, and are not found
again. The exit status is 1 if a job fails or its claim is untrue.
"""

import argparse
import json
import shutil
import subprocess
import sys
from dataclasses import asdict
from pathlib import Path

import meep_jobs
import one_way_jobs
from jobs import FOLDER, Table, answer_of, read_table, scenario_of, table_error
from racing import Run
from samples import run_hermax

JOBS = {"rods": [1e-2, 1e-3], "far_pair": [1e-2], "dimer": [1e-2], "droplet": [1e-2], "metasurface": [1e-2],
        "harmonic_metasurface": [1e-2], "ring_and_bus": [1e-3], "window": [1e-3], "bbo": [1e-3], "doubler": [1e-3]}


def result_path(name: str, out: Path) -> Path:
    return out / f"{scenario_of(name)['monitors'][0]['name']}.csv"


def peer_run(build: Path, name: str, answer: Table, accuracy: float, most_seconds: float) -> Run:
    kept = build / "bench" / f"peer_{name}_{accuracy:g}.json"
    if not kept.exists():
        race = one_way_jobs.race if name in one_way_jobs.SAMPLES else meep_jobs.race
        kept.write_text(json.dumps(asdict(race(name, answer, accuracy, most_seconds))))
    return Run(**json.loads(kept.read_text()))


def peer_cells(run: Run, name: str, accuracy: float, ours: float) -> str:
    """A dagger marks a time that is extrapolated at second order, from the run that is named."""
    is_meep, reached = name not in one_way_jobs.SAMPLES, run.error <= accuracy
    dimensions = sum(axis in scenario_of(name)["domain"] for axis in "xyz")
    seconds = run.seconds_for(accuracy, dimensions) if is_meep and not reached else run.seconds
    return (f"{'Meep' if is_meep else 'One-way'}: {run.setting}, error {run.error:.1e} | "
            f"{seconds:.3g}{'†' * (is_meep and not reached)} | {seconds / ours:.2g}")


def foretold(build: Path, name: str, accuracy: float) -> str:
    plan = subprocess.run([build / "hermax", "check", FOLDER / f"{name}.yaml", "--threads=1",
                           f"--set=accuracy={accuracy}"], capture_output=True, text=True).stdout
    return plan.partition("  time     about ")[2].partition(" on ")[0]


def race_job(build: Path, name: str, accuracy: float, peer_seconds: float) -> bool:
    """Prints a row, and gives whether the claim holds, as far as is known."""
    out, answer = build / "bench" / name, answer_of(name)
    try:
        seconds = run_hermax(build, FOLDER / f"{name}.yaml", out, [f"accuracy={accuracy}"])
    except RuntimeError as failure:
        print(f"| `{name}` | {accuracy:.0e} | fails: {' '.join(str(failure).split())} |", flush=True)
        return False
    claim = json.loads((out / "summary.json").read_text())["accuracy"]
    claimed = float(claim["estimated"] or "nan")
    error = table_error(read_table(result_path(name, out)), answer) if answer else None
    holds = error is None or error <= (accuracy if claim["met"] else claimed)
    peer = "| |"
    if answer and peer_seconds > 0 and name in [*one_way_jobs.SAMPLES, *meep_jobs.LATE_END]:
        peer = peer_cells(peer_run(build, name, answer, accuracy, peer_seconds), name, accuracy, seconds)
    print(f"| `{name}` | {accuracy:.0e} | {seconds:.3g} | {foretold(build, name, accuracy)} | "
          f"{claimed:.1e}{'' if claim['met'] else ', not met'} | "
          f"{'no answer' if error is None else f'{error:.1e}'}{'' if holds else ', UNTRUE'} | {peer} |", flush=True)
    return holds


def make_answer(build: Path, name: str, accuracy: float) -> None:
    out = build / "bench" / name
    if answer_of(name) is not None:
        sys.exit(f"{name} has an answer already")
    run_hermax(build, FOLDER / f"{name}.yaml", out, [f"accuracy={accuracy}"])
    shutil.copy(result_path(name, out), FOLDER / f"{name}.csv")
    print(name, json.loads((out / "summary.json").read_text())["accuracy"])


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("build", type=Path)
    parser.add_argument("jobs", nargs="*", default=list(JOBS), metavar="JOB")
    parser.add_argument("--peer-seconds", type=float, default=60, help="the longest run of a peer; 0 leaves them out")
    parser.add_argument("--answer", type=float, metavar="ACCURACY", help="make jobs/JOB.csv from a run to this")
    given = parser.parse_intermixed_args()
    if set(given.jobs) - set(JOBS):
        parser.error(f"the jobs are {', '.join(JOBS)}")
    (given.build / "bench").mkdir(exist_ok=True)
    if given.answer:
        for name in given.jobs:
            make_answer(given.build, name, given.answer)
        return
    print("| Job | `accuracy` | hermax (s) | `check` said | Claimed error | True error | Peer | Peer (s) | Ratio |")
    print("|---" * 9 + "|")
    held = [race_job(given.build, name, accuracy, given.peer_seconds) for name in given.jobs for accuracy in JOBS[name]]
    sys.exit(not all(held))


if __name__ == "__main__":
    main()
