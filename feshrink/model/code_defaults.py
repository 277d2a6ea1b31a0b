"""What a design code settles where the case is silent: the kind of structure, its combinations and its cracks."""

from __future__ import annotations

import dataclasses
from typing import Any

from .. import plugins
from ..errors import CaseError
from .case import Case
from .checks import CODES
from .loads import Vehicle
from .variable import EN_1990
from .variable_actions import with_lasting_shares


def _code_of(case: Case) -> Any:
    """A `DesignCode`, or None."""
    if not case.checks.code:
        return None
    code = plugins.load(CODES, case.checks.code)
    if not hasattr(code, "limits"):
        cure = "its entry point must name a feshrink.DesignCode; correct that plugin"
        raise CaseError(f'checks.code = "{case.checks.code}": {cure}', source=case.source)
    return code


def _with_checks_settled(case: Case, code: Any) -> Case:
    """With the kind of structure, and the kinds of check that the solver must provide for."""
    has_traffic = any(isinstance(load, Vehicle) and isinstance(load.axles, str) for load in case.loads)
    usual = "bridge" if has_traffic else code.structure if code else "building"
    checks = case.checks.model_copy(update={"structure": case.checks.structure or usual})
    limits = (*case.limits, *(code.limits if code else ()))
    limited = frozenset({*checks.typed_limits(), *(limit.key for limit in limits)})
    return dataclasses.replace(case, checks=checks, limited=limited)


def _with_combinations(case: Case, code: Any) -> Case:
    limits = (*case.limits, *(code.limits if code else ()))
    named = frozenset(limit.combination for limit in limits if limit.combination)
    rules = code.combinations if code else EN_1990
    return with_lasting_shares(dataclasses.replace(case, combination_rules=rules, named_combinations=named))


def _with_laws_chosen(case: Case, code: Any) -> Case:
    """A code brings its own, unless the case names them. Held, a section that softens has no one answer."""
    if code and "code" not in case.data.get("cracks", {}):
        case = dataclasses.replace(case, cracks=case.cracks.model_copy(update={"code": code.crack_widths}))
    if case.analysis.cracking != "auto":
        return case
    softens = any(law.keys.fct != 0 for *_, law in case.concretes())
    chosen = code.cracking if code else "restraint" if case.is_held and softens else "smeared"
    return dataclasses.replace(case, analysis=case.analysis.model_copy(update={"cracking": chosen}))


def with_code_defaults(case: Case) -> Case:
    code = _code_of(case)
    case = _with_checks_settled(case, code)
    case = _with_combinations(case, code)
    return _with_laws_chosen(case, code)
