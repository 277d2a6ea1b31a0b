"""Invariant 8 on seeded beams: envelopes against a judge that knows only plain loads.

python benchmarks/envelopes.py [ELASTIC CRACKED]
"""

import sys
from pathlib import Path

import numpy as np
from loky import get_reusable_executor

sys.path.insert(0, str(Path(__file__).parents[1] / "tests" / "support"))

import envelope_judge as judge
from varied_loads import CREEP_ONLY

LONG = 8


def worst_misses(seed, law, most_spans):
    """Of the envelope, and of the loads of `governing`."""
    law = law or judge.cracking_of(seed)
    inside = judge.elastic_misses(seed, most_spans) if law == "none" else judge.cracked_misses(seed, law, most_spans)
    return max(inside), max(judge.governing_misses(seed, law, most_spans))


def report(title, found, limit):
    sizes = 100 * np.array([size for size, _ in found])
    over = int((sizes > limit).sum())
    print(f"  {title}: median {np.median(sizes):.2f} %, largest {sizes.max():.2f} %; {over} beams over {limit} %")
    for seed in np.flatnonzero(sizes > limit):
        print(f"    seed {seed}: {sizes[seed]:.1f} %, {found[seed][1][:150]}")


def main(elastic=300, cracked=100):
    families = {
        "elastic": ("none", 4, elastic, 1),
        "elastic, 5 to 8 spans": ("none", LONG, elastic // 10, 1),
        "creeping": (CREEP_ONLY, 4, cracked // 2, 1),
        "cracked": (None, 4, cracked, 2),
        "cracked, 5 to 8 spans": (None, LONG, cracked // 5, 2),
    }
    workers = get_reusable_executor(env={"OPENBLAS_NUM_THREADS": "1"})
    for name, (law, most_spans, count, limit) in families.items():
        found = list(workers.map(worst_misses, range(count), [law] * count, [most_spans] * count))
        print(f"{count} beams, {name}", flush=True)
        for title, own in zip(("envelope", "governing"), zip(*found, strict=True), strict=True):
            report(title, own, limit)


if __name__ == "__main__":
    main(*map(int, sys.argv[1:]))
