"""[[combinations]]: an engineer's own factors on the variable actions."""

from __future__ import annotations

from typing import Annotated, Self

from pydantic import AfterValidator, Field, model_validator

from .. import limits
from ..inputs.tables import Table, folded
from ..inputs.units import Measure
from .check_kinds import TRANSFER
from .checks import Label
from .variable import COMBINATIONS

_BUILT_IN = {folded(name): name for name in COMBINATIONS}
_LONGEST_NAME = 60
_Factor = Annotated[float, Measure("", 0, 5, "it is the factor on that action, such as 0.7")]


def _as_built_in(name: str) -> str:
    return _BUILT_IN.get(folded(name), name)


# A built-in one may be typed in any letter case.
CombinationName = Annotated[Label, AfterValidator(_as_built_in)]


class OwnCombination(Table):
    name: CombinationName
    # By the name of a load, an action or a category. What is left out does not act.
    factors: Annotated[dict[str, _Factor], Field(max_length=limits.VARIABLE_LOADS)]

    @model_validator(mode="after")
    def _has_a_name_of_its_own(self) -> Self:
        if self.name in COMBINATIONS or folded(self.name) == TRANSFER:
            raise ValueError(f'name = "{self.name}" is built in; choose another name')
        if not folded(self.name) or len(self.name) > _LONGEST_NAME or not self.name.isprintable():
            raise ValueError(f"name must be one line of 1 to {_LONGEST_NAME} characters")
        return self
