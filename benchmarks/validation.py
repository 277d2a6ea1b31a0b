"""Prints the figures of docs/validation.md. Run: python benchmarks/validation.py [KOMMENDANT_CSV]"""

from __future__ import annotations

import csv
import sys
from pathlib import Path

import feshrink
from feshrink.model.editing import set_keys

ROOT = Path(__file__).parent.parent
sys.path.insert(0, str(ROOT / "tests" / "support"))
from beams import dce_en18  # noqa: E402
from gilbert import restrained_tie  # noqa: E402

MODELS = {
    "smeared": ("smeared", {}),
    "smeared, α = 1": ("smeared", {"materials.concrete.stiffening_alpha": 1}),
    "ec2": ("ec2", {}),
    "no tension": ("smeared", {"materials.concrete.fct": 0}),
    "uncracked": ("none", {}),
}


def solved(name: str, model: str) -> feshrink.Result:
    cracking, changes = MODELS[model]
    return feshrink.solve(
        set_keys(feshrink.load_case(ROOT / "cases" / f"{name}.toml").to_dict(), changes), cracking=cracking
    )


def beams() -> None:
    for model in MODELS:
        result = solved("gilbert_nejadi_b1b", model)
        print(f"B1b, {model}:", result.deflection(1.75, result.report_days).round(2))
    for number in (1, 2, 3):
        for model in ("smeared", "ec2", "no tension", "uncracked"):
            shrunk, fresh = (
                solved(f"figarovskij_p{number}{suffix}", model).deflection(1.5, 29, since=28.999)
                for suffix in ("", "_no_shrinkage")
            )
            print(f"Figarovskij P{number}, {model}: {shrunk:.2f} with shrinkage, {fresh:.2f} without")
    section = feshrink.analyse_section(ROOT / "cases" / "figarovskij_p3.toml", shrinkage=178.6e-6, loading_age=7)
    print(
        "P3-2Pd:", section.concretes, {name: round(1e6 * value) for name, value in section.shrinkage_curvature.items()}
    )


def prestress() -> None:
    for keys in ({}, {"method": "aaem"}, {"method": "aaem", "ageing_coefficient": 0.8}, {"method": "emm"}):
        print(f"DCE-EN18, {keys}: {feshrink.solve(dce_en18(), **keys).tendon_losses(10, 1000028)['total']:.1f} kN")


def kommendant(path: Path) -> None:
    mix = {"model": "b3", "fcm": 45, "cement": 419, "water_cement": 0.38, "aggregate_cement": 4.34}
    for test, last in {row["test_id"]: row for row in csv.DictReader(path.read_text().splitlines())}.items():
        done = feshrink.calibrate(path, mix, specimen={"humidity": 100, "notional_size": 76}, test=test, until=28)
        loaded, days, measured = (
            float(last[key]) for key in ("age_at_loading_day", "load_duration_day", "J_1e-6_per_MPa")
        )
        before, after = (1e6 * law.compliance(loaded + days, loaded) for law in (done.before, done.after))
        print(
            f"{test}, loaded at {loaded:g} for {days:g} days: measured {measured}, before {before:.1f} "
            f"({before / measured - 1:+.1%}), after {after:.1f} ({after / measured - 1:+.1%});",
            done.material,
        )


def restrained_slab() -> None:
    law, day = feshrink.concrete(model="ec2", grade="C30/37", humidity=60, notional_size=250), 30 * 365.25
    creep, shrinkage = law.creep_coefficient(day, 7), law.shrinkage(1) - law.shrinkage(day)
    force, spacing, width = restrained_tie(20_000, 250_000, 1508, 12, 2.9, law.modulus(28), creep, shrinkage)
    print(
        f"Gilbert, φ = {creep:.2f}, shrinkage {shrinkage:.3g}: {force / 1e3:.0f} kN, {spacing:.0f} mm, {width:.2f} mm"
    )
    for cracking in ("restraint", "ec2"):
        result = feshrink.solve(ROOT / "cases" / "restrained_slab.toml", cracking=cracking)
        widths = {code: round(result.crack_width(10, day, code), 2) for code in ("ec2", "ec2-2023", "mc2010")}
        print(f"{cracking}: cracks on day {result.first_crack_day:.0f}; {result.axial_force(10, day):.0f} kN; {widths}")


if __name__ == "__main__":
    beams()
    prestress()
    restrained_slab()
    for argument in sys.argv[1:]:
        kommendant(Path(argument))
