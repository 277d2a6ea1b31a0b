"""The limits that a case is held to: its code's, and the engineer's own."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import replace

from .. import plugins
from ..errors import CaseError
from ..messages import Text
from ..model.check_kinds import KINDS, CheckKind, Datum, Period, Sag
from ..model.checks import CODES, USUAL_DIVISORS, Checks
from ..model.columns import COLUMN_FACES
from ..model.exposure import Exposure
from ..model.limit_values import LEAST_PLAIN_DIVISOR, SpanShare, allowance
from ..model.own_limits import BEAM_FACES, OwnLimit
from ..model.variable import QUASI_PERMANENT
from ..results.about import About
from .code_slips import MOST_IN_CONCRETE, slip_in
from .codes.base import DesignCode, Limit, Where
from .rule import NOTHING, Highest, Rule, Scope

OWN_CLAUSE = "set by the case"
_WITHOUT_A_CODE = (
    Limit("total", USUAL_DIVISORS["total"], "EC2 7.4.1(4)", confirmed=True),
    Limit("camber", USUAL_DIVISORS["total"], "EC2 7.4.1(4)"),
    Limit("after", USUAL_DIVISORS["after"], "EC2 7.4.1(5)"),
)
_UPLIFT = Limit("uplift", 0, "statics", where="bearing", confirmed=True)
# Each limit at transfer, and the one that takes over from it in service.
_AFTER_TRANSFER = {"compression_transfer": "compression", "tension_transfer": "tension"}


def code_of(about: About) -> DesignCode | None:
    name = about.checks.get("code")
    if name is None:
        return None
    if name not in plugins.installed(CODES):
        raise CaseError(f'checks.code = "{name}": is not installed here; install its package')
    code: DesignCode = plugins.load(CODES, name)
    return code


def settings_of(about: About) -> Checks:
    return Checks.model_validate(about.case.get("checks", {}))


def _counts_from_a_day(kind: CheckKind) -> bool:
    return isinstance(kind.measurement, Sag) and kind.measurement.datum is Datum.SINCE_DAY


def _doubt_about(key: str, typed: float | str, kind: CheckKind) -> Text | None:
    if not isinstance(kind.measurement, Sag) or isinstance(typed, str) or typed >= LEAST_PLAIN_DIVISOR:
        return None
    template = 'checks.{key} = {number:g} means span/{number:g}; write "{number:g} mm" or "L/{number:g}"'
    return Text(template, key=key, number=typed)


class _Rules:
    def __init__(self, about: About) -> None:
        self._about = about
        self._code = code_of(about)
        self._settings = settings_of(about)
        self._structure = "bridge" if about.is_bridge else "building"
        self._has_tendons = bool(about.case.get("tendons"))
        self._typed = self._settings.typed_limits()

    def _combination(self, name: str) -> str:
        """As the code calls it."""
        return self._about.combinations.get(name, name)

    def _follows_prestress(self, kind: CheckKind, *, by_code: bool) -> bool:
        is_asked = self._settings.r_inf is not None or self._settings.r_sup is not None
        is_in_code = by_code and self._code is not None and self._code.prestress_scatter is not None
        return self._has_tendons and kind.follows_prestress and (is_asked or is_in_code)

    def _exposed_faces(self, limit: Limit) -> frozenset[str] | None:
        if not limit.classes:
            return None
        exposure = self._settings.exposure or Exposure()
        faces = (*BEAM_FACES, *COLUMN_FACES)
        return frozenset(face for face in faces if limit.classes & set(exposure.governing(face)))

    def _of_limit(self, limit: Limit) -> Rule:
        kind = KINDS[limit.key]
        is_divisor = isinstance(kind.measurement, Sag) and not callable(limit.value)
        faces = self._exposed_faces(limit)
        waiver = None
        if limit.structure not in (None, self._structure):
            waiver = Text("it is not for a {structure}", structure=self._structure)
        elif faces is not None and not faces:
            waiver = Text("it is not for this exposure class")
        return Rule(
            kind=kind,
            allowed=SpanShare(limit.value) if is_divisor and not callable(limit.value) else limit.value,
            clause=limit.clause,
            combination=self._combination(limit.combination or kind.combination),
            period=kind.period,
            group=limit.key,
            confirmed=limit.confirmed,
            conditions=limit.conditions,
            scope=Scope(faces=faces),
            live_factor=limit.live_factor,
            follows_prestress=self._follows_prestress(kind, by_code=True),
            waiver=waiver,
            gap=slip_in(limit),
        )

    def _of_code(self) -> list[Rule]:
        rules = [self._of_limit(limit) for limit in (self._code.limits if self._code else _WITHOUT_A_CODE)]
        if all(rule.kind.key != _UPLIFT.key for rule in rules):
            advice = Text("a support pulls the beam down; if it is built to, give that force as checks.uplift")
            rules.append(replace(self._of_limit(_UPLIFT), excess_is_gap=advice))
        return rules

    def _plain(self, kind: CheckKind, typed: float | str, group: str) -> Rule:
        return Rule(
            kind=kind,
            allowed=allowance(kind, typed),
            clause=OWN_CLAUSE,
            combination=self._combination(kind.combination),
            period=kind.period,
            group=group,
            follows_prestress=self._follows_prestress(kind, by_code=False),
            is_typed=True,
            gap=self._doubt_about_psi(kind, typed),
        )

    def _doubt_about_psi(self, kind: CheckKind, typed: float | str) -> Text | None:
        if not (kind.is_a_concrete_stress and self._about.is_american and float(typed) > MOST_IN_CONCRETE):
            return None
        template = 'its limit of {number:g} is in MPa, and no concrete is that strong; write "{number:g} psi"'
        return Text(template, number=float(typed))

    def _in_place_of(self, of_code: list[Rule], own: Rule) -> list[Rule]:
        """The engineer's value: under the code's loads where that has a limit, and under the usual ones elsewhere."""
        replaced: dict[object, Rule] = {}
        for rule in of_code:
            loads = (rule.combination, rule.live_factor, rule.follows_prestress)
            if rule.waiver is None:
                replaced[loads, rule.conditions, rule.scope.faces] = replace(
                    own,
                    combination=rule.combination,
                    live_factor=rule.live_factor,
                    follows_prestress=rule.follows_prestress,
                    conditions=rule.conditions,
                    scope=replace(own.scope, faces=rule.scope.faces),
                )
        rules = tuple(replaced.values())
        usual = (own.combination, own.live_factor, own.follows_prestress)
        if all((rule.combination, rule.live_factor, rule.follows_prestress) == usual for rule in rules):
            return [own]
        if any(not rule.conditions and rule.scope.faces is None for rule in rules):
            return list(rules)
        return [*rules, replace(own, outside=rules)]

    def _for_key(self, key: str, of_code: list[Rule]) -> list[Rule]:
        kind = KINDS[key]
        if key not in self._typed:
            return self._untyped(key, of_code)
        typed = self._typed[key]
        if not isinstance(typed, dict):
            own = self._plain(kind, typed, key)
            return self._in_place_of(of_code, replace(own, gap=own.gap or _doubt_about(key, typed, kind)))
        rules = [replace(rule, scope=replace(rule.scope, but_materials=frozenset(typed))) for rule in of_code]
        rules = self._untyped(key, rules)
        for material, value in typed.items():
            own = replace(self._plain(kind, value, f"{key} of {material}"), scope=Scope(material=material))
            rules += self._in_place_of(of_code, own)
        return rules

    def _untyped(self, key: str, of_code: list[Rule]) -> list[Rule]:
        if key in (self._settings.skip or ()):
            return [replace(rule, waiver=Text("checks.skip leaves it out")) for rule in of_code]
        total = self._typed.get("total")
        if key == "camber" and isinstance(total, float | str):
            own = self._plain(KINDS[key], total, key)
            return [replace(own, is_typed=False)]
        return of_code

    def _from_its_day(self, rule: Rule) -> Rule:
        if not _counts_from_a_day(rule.kind) or rule.waiver:
            return rule
        if self._settings.since is not None:
            return replace(rule, datum_day=self._settings.since)
        if rule.is_typed:
            return replace(rule, allowed=NOTHING, gap=Text("give the day that it counts from as checks.since"))
        if self._code is None or self._about.is_bridge:
            return replace(rule, waiver=Text("checks.since gives no day to count from"))
        cure = 'give the day of the partitions and finishes as checks.since; if there are none, add skip = ["{key}"]'
        return replace(rule, allowed=NOTHING, gap=Text(cure, key=rule.kind.key))

    def _during_construction(self, of_code: list[Rule], rules: list[Rule]) -> Iterator[Rule]:
        """Between transfer and service no code names a limit, so the higher of the two is used."""
        in_force = {rule.kind.key for rule in rules if rule.waiver is None}
        has_variable_load = any(first < self._about.service_day for first, _ in self._about.variable_days)
        for transfer, service in _AFTER_TRANSFER.items():
            early = [rule for rule in of_code if rule.kind.key == transfer]
            late = [rule for rule in of_code if rule.kind.key == service]
            if early and late and transfer in in_force:
                typed = [rule for rule in rules if rule.is_typed and rule.kind.key in (transfer, service)]
                yield Rule(
                    kind=KINDS[service],
                    allowed=Highest((*early, *late, *typed)),
                    clause=f"{early[0].clause} or {late[0].clause}",
                    combination=late[0].combination if has_variable_load else QUASI_PERMANENT,
                    live_factor=late[0].live_factor,
                    period=Period.CONSTRUCTION,
                    group=f"{service} during construction",
                    confirmed=early[0].confirmed and late[0].confirmed,
                    conditions=(Where.PRESTRESSED,),
                )

    def _for_formwork(self, of_code: list[Rule], rules: list[Rule]) -> list[Rule]:
        """EN 1992-1-1, 7.4.1(4), limits the rise of the formwork too. A limit on sag does not change that."""
        cambers = [rule for rule in rules if rule.kind.key == "camber" and rule.waiver is None]
        if not self._about.precambers or not cambers:
            return []
        source = cambers if "camber" in self._typed else [rule for rule in of_code if rule.kind.key == "camber"]
        return [replace(rule, is_for_formwork=True) for rule in source if rule.waiver is None]

    def _of_own_limit(self, index: int, limit: OwnLimit) -> Rule:
        kind = limit.kind
        scope = Scope(
            start=limit.start if limit.x is None else limit.x,
            end=limit.end if limit.x is None else limit.x,
            since=limit.since,
            until=limit.until,
            material=limit.material,
            faces=None if limit.face is None else frozenset({limit.face}),
        )
        datum_day = limit.since if kind.is_a_movement else None
        if datum_day is None and _counts_from_a_day(kind):
            datum_day = self._settings.since
        combination = self._combination(limit.combination or kind.combination)
        is_lighter = combination in self._about.lighter_combinations
        return replace(
            self._plain(kind, limit.limit, f"limits[{index}]"),
            name=limit.name or f"limits[{index}]",
            combination=combination,
            leaves_out=tuple(map(tuple, self._about.variable_days)) if is_lighter else (),
            scope=scope,
            datum_day=datum_day,
        )

    def all(self) -> list[Rule]:
        of_code = self._of_code()
        rules = []
        implied = ["camber"] if "total" in self._typed else []
        for key in dict.fromkeys([*(rule.kind.key for rule in of_code), *self._typed, *implied]):
            rules += self._for_key(key, [rule for rule in of_code if rule.kind.key == key])
        rules = [self._from_its_day(rule) for rule in rules]
        rules += self._for_formwork(of_code, rules)
        if self._has_tendons:
            rules += list(self._during_construction(of_code, rules))
        own = map(OwnLimit.model_validate, self._about.case.get("limits", ()))
        return rules + [self._of_own_limit(index, limit) for index, limit in enumerate(own)]


def rules_of(about: About) -> list[Rule]:
    return _Rules(about).all()
