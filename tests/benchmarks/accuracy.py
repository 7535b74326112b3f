"""Asks for an accuracy on seeded random scenarios, and holds what hermax claims against their exact answers.

Needs the package in python/, and HERMAX. It fails if fewer than 99% of the claims in any family are true, or one is out
by 3 times.
"""
import argparse
import json
import math
import resource
import signal
import statistics
import sys
import warnings
import zlib
from typing import Any, NamedTuple, Optional

import numpy

import hermax
import accuracy_cases
import accuracy_extremes
from accuracy_cases import Case

KINDS = {**accuracy_cases.KINDS, **accuracy_extremes.KINDS}
COSTED = set(accuracy_cases.KINDS) - {"sphere"}


class Outcome(NamedTuple):
    error: float
    seconds: float  # of the processor, for the whole process
    summary: dict[str, Any]


def processor_seconds() -> float:
    usage = resource.getrusage(resource.RUSAGE_CHILDREN)
    return usage.ru_utime + usage.ru_stime


def time_is_up(*_: Any) -> None:
    raise TimeoutError("out of time")


def attempt(case: Case, changes: dict[str, Any], limit: int = 0) -> Outcome:
    before = processor_seconds()
    signal.alarm(limit)
    try:
        result = hermax.run(case.scenario, threads=1, set=changes, progress=False)
    finally:
        signal.alarm(0)
    seconds = processor_seconds() - before
    table = result.monitors["result"]
    columns = case.answer(table["t" if "t" in table.variables else "omega"].values)
    error = max(abs(table[name].values - exact).max(initial=0) / abs(exact).max(initial=1e-300)
                for name, exact in columns.items())
    return Outcome(error if len(table["t" if "t" in table.variables else "omega"]) else 1, seconds, result.summary)


def cheapest_single_run(case: Case, accuracy: float, chosen: dict[str, Any]) -> Optional[dict[str, Any]]:
    """With the answer in hand: for three orders, fixed and adaptive, each mesh that does; then the earliest end."""
    def seconds_if_accurate(changes: dict[str, Any]) -> Optional[float]:
        try:
            outcome = attempt(case, changes)
        except hermax.HermaxError:
            return None
        return outcome.seconds if outcome.error <= accuracy else None

    found = []
    end = {"time.end": chosen["end"]} if "probe" in str(case.scenario) else {}  # An end cuts a spectrum short.
    for order in range(max(chosen["m"] - 1, 1), min(chosen["m"] + 1, 6) + 1):
        for method in ({"m": order}, {"m": [0, order], "tolerance": accuracy}):
            for coarsening in range(-1 if order < chosen["m"] else 0, 8):
                changes = {"domain.spacing": chosen["spacing"] * 1.3**coarsening, **end,
                           "method": method, "domain.absorber.reflection": accuracy}
                if (seconds := seconds_if_accurate(changes)) is None:
                    break
                found.append((seconds, changes))
    if not found:
        return None
    best = min(found, key=lambda pair: pair[0])[1]
    for _ in range(0 if "probe" in str(case.scenario) else 8):  # A probe is asked for its whole signal.
        shorter = {**best, "time.end": 0.9 * best.get("time.end", chosen["end"])}
        if seconds_if_accurate(shorter) is None:
            break
        best = shorter
    return best


def cost_over_cheapest(case: Case, accuracy: float, job: Outcome) -> Optional[float]:
    """Both are timed anew, since the least of many timings is partly luck."""
    cheapest = cheapest_single_run(case, accuracy, job.summary["chosen"])
    return attempt(case, {"accuracy": accuracy}).seconds / attempt(case, cheapest).seconds if cheapest else None


class Claim(NamedTuple):
    share: Optional[float]  # the true error over the accuracy, if that was claimed
    seconds: float
    cost: Optional[float]  # over the cheapest single run


def try_case(kind: str, number: int, options: argparse.Namespace) -> Claim:
    make, _, finest = KINDS[kind]
    random = numpy.random.default_rng([options.seed, zlib.crc32(kind.encode()), number])
    accuracy = float(f"{10**random.uniform(numpy.log10(finest), -2):.1e}")
    case, name = make(random), f"{kind} {number}"
    if options.show:
        print(f"# {name}\n{json.dumps({**case.scenario, 'accuracy': accuracy})}")
    try:
        outcome = attempt(case, {"accuracy": accuracy}, options.limit)
    except (hermax.HermaxError, TimeoutError) as failure:
        print(f"{name:15} {accuracy:8.1e} no result: {failure}", flush=True)
        return Claim(None, 0, None)
    claim = outcome.summary["accuracy"]
    costed = kind in COSTED and claim["met"] and options.cost_every > 0 and number % options.cost_every == 0
    cost = cost_over_cheapest(case, accuracy, outcome) if costed else None
    print(f"{name:15} {accuracy:8.1e} {claim['estimated'] or numpy.nan:8.1e} {outcome.error:8.1e} "
          f"{len(claim['stages']):6} {outcome.seconds:8.2f}", f"{cost:5.1f}" if cost else "", claim.get("reason", ""),
          "FALSE" if claim["met"] and not outcome.error <= accuracy else "", flush=True)
    return Claim(outcome.error / accuracy if claim["met"] else None, outcome.seconds, cost)


def report(kind: str, claims: list[Claim]) -> bool:
    """Prints a family's row. True if it passes."""
    shares = [claim.share for claim in claims if claim.share is not None]
    costs = [claim.cost for claim in claims if claim.cost]
    true = sum(share <= 1 for share in shares)
    if shares:
        print(f"{kind:15} {len(claims):5} {len(shares):7} {true:5} {statistics.median(shares):7.2g} {max(shares):6.2g} "
              f"{statistics.median(claim.seconds for claim in claims):8.2f}",
              f"{statistics.median(costs):5.1f}" if costs else "")
    return bool(shares) and true >= 0.99 * len(shares) and max(shares) <= 3


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("kinds", nargs="*", default=list(KINDS), help=", ".join(KINDS))
    parser.add_argument("--share", type=float, default=1, help="of each kind's cases to run")
    parser.add_argument("--only", type=int, help="run the case with this number alone")
    parser.add_argument("--show", action="store_true", help="print each scenario")
    parser.add_argument("--cost-every", type=int, default=10, help="seek the cheapest single run for every Nth case")
    parser.add_argument("--limit", type=int, default=120, help="seconds, after which a job counts as giving no result")
    parser.add_argument("--seed", type=int, default=1)
    options = parser.parse_args()
    warnings.simplefilter("ignore", hermax.HermaxWarning)
    signal.signal(signal.SIGALRM, time_is_up)
    print(f"{'case':15} {'asked':>8} {'claimed':>8} {'true':>8} stages  seconds  over the cheapest")
    families = {kind: [try_case(kind, number, options) for number in
                       (range(math.ceil(options.share * KINDS[kind][1])) if options.only is None else [options.only])]
                for kind in options.kinds}
    print(f"\n{'family':15} cases claimed  true  median  worst  seconds  cost")
    sys.exit(int(not all([report(kind, claims) for kind, claims in families.items()])))


if __name__ == "__main__":
    main()
