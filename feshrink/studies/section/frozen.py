"""Handing one section, with its creep and shrinkage fixed, to the layer solver."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import replace
from typing import Any

import numpy as np

from ... import plugins
from ...arrays import Array, floats
from ...errors import AnalysisError
from ...inputs.tables import Table
from ...materials.law import Law
from ...materials.steel import Steel
from ...model.reading import load_case
from ...sections.assembly import ReadSection
from ...sections.section import Body
from ...sections.transformed import BondedTendon, Transformed

_CURVE_POINTS = 81


def _given(law: Law, values: dict[str, Any], state: str, shrinks: bool) -> dict[str, Any]:
    keys = law.keys.given()
    return {
        **{key: keys[key] for key in ("compression", "stiffening_alpha", "stiffening_beta") if key in keys},
        "model": "given",
        "E": values["modulus"],
        "fcm": values["fcm"],
        "fct": 0 if state == "cracked" else values["fct"],
        "creep_final": values["creep"],
        "shrinkage_final": values["shrinkage"] * shrinks,
        "swelling": values["shrinkage"] > 0,
        # Both are complete long before day 28, when the strength is the one given.
        "creep_delay": 1e-6,
        "shrinkage_half_time": 1e-6,
        "ageing_exponent": 0,
        "drying_age": 1,
    }


def _as_strand(tendon: BondedTendon, material: str) -> dict[str, Any]:
    """Its area and stress are set after loading, since the limits on a user's keys do not apply to them."""
    keys = {"type": "pretensioned", "material": material, "depth": tendon.depth, "transfer_length": 0}
    return {**keys, "day": 1, "area": 1, "stress": 10}


class FrozenSection:
    """The section with each concrete's modulus, creep and shrinkage fixed, as the layer solver takes it.

    `elastic` holds the same section uncracked, by whether it shrinks.
    """

    def __init__(
        self, read: ReadSection, values: dict[Body, dict[str, Any]], elastic: Mapping[bool, Transformed], axis: float
    ) -> None:
        self._section, self._values, self.elastic, self._axis = read.section, values, elastic, axis
        self._keys = read.dump(Table.given)
        # Each body gets a material of its own, since bodies of one concrete differ in size.
        bodies = [(body.name, body.cast_day) for body in read.section.bodies]
        for keys, part in zip(self._keys["parts"], read.parts, strict=True):
            keys.pop("cast_day", None)
            keys["material"] = f"body {bodies.index((part.material, part.cast_day or 0))}"
        for index, (keys, bar) in enumerate(zip(self._keys["bars"], read.section.bars, strict=True)):
            keys.clear()
            keys |= {"depth": bar.depth, "area": bar.area, "material": f"bars {index}", "part": bar.part}

    def solver(self, state: str, shrinks: bool) -> Any:
        tendons = self.elastic[shrinks].tendons
        materials = {f"bars {index}": bar.steel.given() for index, bar in enumerate(self._section.bars)}
        for index, tendon in enumerate(tendons):
            materials[f"tendon {index}"] = {**tendon.steel.given(), "rho1000": 0}
        for index, body in enumerate(self._section.bodies):
            own = body.material
            keys = own.given() if isinstance(own, Steel) else _given(own, self._values[body], state, shrinks)
            materials[f"body {index}"] = keys
        analysis = {"days": [28], "cracking": "none" if state == "uncracked" else "smeared", "layers": 200}
        case = load_case(
            {
                "materials": materials,
                "sections": {"section": self._keys},
                "beam": {"spans": [1], "section": "section", "axis_depth": self._axis},
                "tendons": [_as_strand(tendon, f"tendon {index}") for index, tendon in enumerate(tendons)],
                "analysis": {**analysis, "elements_per_span": _CURVE_POINTS // 2},
            }
        )
        strands = tuple(
            replace(strand, keys=strand.keys.model_copy(update={"area": tendon.area, "stress": tendon.prestress}))
            for strand, tendon in zip(case.tendons, tendons, strict=True)
        )
        return plugins.load("feshrink.section_solvers", "layers")(replace(case, tendons=strands))

    def camber(self, shrinks: bool, axial: float) -> float:
        """The curvature of a prestressed section under no moment, uncracked."""
        elastic = self.elastic[shrinks]
        top, metre_down = elastic.strain(floats([0, 1e3]), 1e3 * axial, 0, self._axis)
        return float(metre_down - top) if elastic.tendons else 0.0


def moment_curvature(
    frozen: FrozenSection, state: str, axial: float, reach: float, warnings: list[str]
) -> dict[str, dict[str, Array]]:
    """From any camber up to `reach`, or until a material fails; closer together at first, where the section cracks."""
    curves = {}
    for name, shrinks in (("with_shrinkage", True), ("without_shrinkage", False)):
        curvatures = frozen.camber(shrinks, axial) + reach * np.linspace(0, 1, _CURVE_POINTS) ** 2
        try:
            moments = frozen.solver(state, shrinks).moments(axial, curvatures)
        except AnalysisError as error:
            warnings.append(f"no moment–curvature curve {name.replace('_', ' ')}: {error}")
        else:
            curves[name] = {"curvature": curvatures[: len(moments)], "moment": moments}
    return curves
