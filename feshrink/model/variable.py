"""The key `variable` of a load: its category, its factors, and how it may be placed."""

from __future__ import annotations

from typing import Annotated, Any, NamedTuple, Self

from pydantic import TypeAdapter, ValidationError, model_validator
from pydantic_core import core_schema

from ..inputs.tables import Table, choice_schema, choose, folded
from ..inputs.units import Fraction

CHARACTERISTIC = "characteristic"
FREQUENT = "frequent"
QUASI_PERMANENT = "quasi-permanent"
SERVICE_1 = "service-1"
SERVICE_2 = "service-2"
SERVICE_3 = "service-3"
EN_1990_COMBINATIONS = (CHARACTERISTIC, FREQUENT, QUASI_PERMANENT)
AASHTO_COMBINATIONS = (SERVICE_1, SERVICE_2, SERVICE_3)
COMBINATIONS = (*EN_1990_COMBINATIONS, *AASHTO_COMBINATIONS)

# The rules by which a design code combines actions.
EN_1990 = "en1990"
AASHTO = "aashto"
ACI = "aci"
COMBINATION_RULES = (EN_1990, AASHTO, ACI)

# The pattern under which the sustained share lies on every span.
SHORT_TERM = "short-term"


class Shares(NamedTuple):
    """ψ0, ψ1 and ψ2."""

    accompanying: float = 1.0
    frequent: float = 1.0
    sustained: float = 0.0


# EN 1990, Table A1.1; and for footways, Table A2.1.
CATEGORIES = {
    "residential": Shares(0.7, 0.5, 0.3),
    "office": Shares(0.7, 0.5, 0.3),
    "congregation": Shares(0.7, 0.7, 0.6),
    "shopping": Shares(0.7, 0.7, 0.6),
    "storage": Shares(1.0, 0.9, 0.8),
    "parking": Shares(0.7, 0.7, 0.6),
    "traffic": Shares(0.7, 0.5, 0.3),
    "roof": Shares(0.0, 0.0, 0.0),
    "snow": Shares(0.5, 0.2, 0.0),
    "wind": Shares(0.6, 0.2, 0.0),
    "temperature": Shares(0.6, 0.5, 0.0),
    "footway": Shares(0.4, 0.4, 0.0),
}
# Table A2.1, where it differs. For snow it gives only ψ0, so ψ1 stays that of a building.
ON_BRIDGES = {"temperature": Shares(0.6, 0.6, 0.5), "snow": Shares(0.8, 0.2, 0.0)}
_LETTERS = dict(zip("ABCDEFGH", CATEGORIES, strict=False))


def _category(value: object) -> str:
    name = choose(value, [*CATEGORIES, *_LETTERS])
    return _LETTERS.get(name, name)


class _Category:
    def __get_pydantic_core_schema__(self, source: Any, handler: Any) -> core_schema.CoreSchema:
        return core_schema.no_info_plain_validator_function(_category)

    def __get_pydantic_json_schema__(self, schema: Any, handler: Any) -> dict[str, Any]:
        return choice_schema([*CATEGORIES, *_LETTERS])


class _Pattern:
    @staticmethod
    def read(value: object) -> bool | str:
        if isinstance(value, str) and folded(value) == folded(SHORT_TERM):
            return SHORT_TERM
        try:
            return TypeAdapter(bool).validate_python(value)
        except ValidationError:
            raise ValueError(f'must be true, false or "{SHORT_TERM}"') from None

    def __get_pydantic_core_schema__(self, source: Any, handler: Any) -> core_schema.CoreSchema:
        return core_schema.no_info_plain_validator_function(self.read)

    def __get_pydantic_json_schema__(self, schema: Any, handler: Any) -> dict[str, Any]:
        return {"anyOf": [{"type": "boolean"}, choice_schema([SHORT_TERM])]}


class Variable(Table):
    category: Annotated[str, _Category()] | None = None
    # Those that are left out are the category's, the vehicle's or the design code's.
    sustained: Fraction | None = None
    frequent: Fraction | None = None
    accompanying: Fraction | None = None
    pattern: Annotated[bool | str, _Pattern()] = True
    # Loads that name one action lead together.
    action: str | None = None
    # Of the loads that share this name, one acts at a time.
    exclusive: str | None = None

    @model_validator(mode="after")
    def _in_order(self) -> Self:
        require_in_order(self.in_place_of(Shares()))
        return self

    @property
    def action_name(self) -> str | None:
        return self.action or self.category

    def in_place_of(self, usual: Shares) -> Shares:
        """Those shares, but for the ones that are given here."""
        given = (self.accompanying, self.frequent, self.sustained)
        return Shares(*(default if own is None else own for own, default in zip(given, usual, strict=True)))


def require_in_order(shares: Shares) -> None:
    for key, share in (("frequent", shares.frequent), ("accompanying", shares.accompanying)):
        if share < shares.sustained:
            raise ValueError(f"{key} = {share:g} is less than sustained = {shares.sustained:g}; raise it")


class _TableOrCategory:
    def __get_pydantic_core_schema__(self, source: Any, handler: Any) -> core_schema.CoreSchema:
        def read(value: object, as_table: Any) -> Any:
            return as_table(value) if isinstance(value, dict) else _category(value)

        def write(value: Any, info: Any) -> Any:
            return value if isinstance(value, str) else value.given() if info.exclude_unset else value.complete()

        serialization = core_schema.plain_serializer_function_ser_schema(write, info_arg=True)
        return core_schema.no_info_wrap_validator_function(
            read, handler.generate_schema(Variable), serialization=serialization
        )

    def __get_pydantic_json_schema__(self, schema: Any, handler: Any) -> dict[str, Any]:
        return {"anyOf": [choice_schema([*CATEGORIES, *_LETTERS]), Variable.model_json_schema()]}


VariableKey = Annotated[Variable | str, _TableOrCategory()]
