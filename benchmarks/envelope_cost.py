"""The time and memory that ten times the spans take, with variable loads. Each should be at most 15 times.

python benchmarks/envelope_cost.py
"""

import time
import tracemalloc

from threadpoolctl import threadpool_limits

import feshrink

REPEATS = 3
BARS = [
    {"depth": 50, "count": 4, "diameter": 25, "material": "steel"},
    {"depth": 550, "count": 4, "diameter": 20, "material": "steel"},
]
OFFICE = {"type": "uniform", "value": 10, "day": 90, "variable": "office"}
LM1 = {"type": "vehicle", "axles": "LM1", "factor": 0.12, "day": 90}
HL_93 = {"type": "vehicle", "axles": "HL-93", "factor": 0.2, "day": 90}
JOBS = {
    "office load, cracked": (OFFICE, "ec2", 3),
    "LM1, cracked": (LM1, "ec2", 2),
    "LM1, cracked, from three spans": (LM1, "ec2", 3),
    "LM1, uncracked": (LM1, "none", 2),
    "HL-93, uncracked": (HL_93, "none", 2),
}


def beam(load, cracking, spans):
    return {
        "materials": {
            "concrete": {"model": "ec2", "grade": "C30/37", "humidity": 60},
            "steel": {"model": "steel", "fy": 500},
        },
        "sections": {"main": {"parts": [{"width": 300, "height": 600, "material": "concrete"}], "bars": BARS}},
        "beam": {"spans": [8] * spans, "section": "main"},
        "loads": [{"type": "uniform", "value": 18, "day": 28}, load],
        "analysis": {"days": [28, 18250], "cracking": cracking},
        "checks": {"code": "ec2"},
    }


def seconds(case):
    start = time.process_time()
    assert feshrink.solve(case).checks
    return time.process_time() - start


def megabytes(case):
    tracemalloc.start()
    seconds(case)
    _, peak = tracemalloc.get_traced_memory()
    tracemalloc.stop()
    return peak / 1e6


def main():
    seconds(beam(OFFICE, "ec2", 1))
    print(f"{'':32} spans    seconds      ratio   MB        ratio")
    for name, (load, cracking, spans) in JOBS.items():
        cases = [beam(load, cracking, count) for count in (spans, 10 * spans)]
        short, long = (min(seconds(case) for _ in range(REPEATS)) for case in cases)
        small, large = map(megabytes, cases)
        print(
            f"{name:32} {spans}, {10 * spans}   {short:4.2f}, {long:5.2f}  {long / short:5.1f}"
            f"   {small:3.0f}, {large:4.0f}  {large / small:5.1f}"
        )


if __name__ == "__main__":
    with threadpool_limits(1):
        main()
