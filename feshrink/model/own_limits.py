"""[[limits]]: an engineer's own limits, for a stretch, a point, a material or a period."""

from __future__ import annotations

from typing import Annotated, Any, Self

from pydantic import ValidationInfo, field_validator, model_validator

from ..inputs.tables import Choice, Table
from ..inputs.units import Day, Position
from .check_kinds import KINDS, CheckKind, Sag
from .checks import Label
from .columns import COLUMN_FACES
from .limit_values import read_sag
from .own_combinations import CombinationName

BEAM_FACES = ("top", "bottom")


class OwnLimit(Table):
    name: Label | None = None
    key: Annotated[str, Choice(*KINDS)]
    limit: float | str
    since: Day | None = None
    until: Day | None = None
    x: Position | None = None
    start: Position | None = None
    end: Position | None = None
    material: str | None = None
    face: Annotated[str, Choice(*BEAM_FACES, *COLUMN_FACES)] | None = None
    combination: CombinationName | None = None

    @property
    def kind(self) -> CheckKind:
        return KINDS[self.key]

    @field_validator("limit", mode="before")
    @classmethod
    def _in_its_unit(cls, value: Any, info: ValidationInfo) -> float | str:
        kind = KINDS.get(info.data.get("key", ""))
        if kind is None:
            # The key's own fault is reported.
            return 0.0
        if isinstance(kind.measurement, Sag):
            return read_sag(kind, value, bare_divides=False)
        return kind.typed.read(value)

    @model_validator(mode="after")
    def _consistent(self) -> Self:
        if self.x is not None and (self.start is not None or self.end is not None):
            raise ValueError("give either x, for a point, or start and end, for a stretch")
        if self.until is not None and self.until <= (self.since or 0):
            raise ValueError(f"until = {self.until:g} must come after day {self.since or 0:g}")
        if self.material is not None and not self.kind.takes_materials:
            raise ValueError(f'material has no meaning for key = "{self.key}"; remove it')
        if self.face is not None and not self.kind.takes_faces:
            raise ValueError(f'face has no meaning for key = "{self.key}"; remove it')
        return self
