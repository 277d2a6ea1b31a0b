"""What a design code supplies. Built-in codes and plugins use the same classes."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import dataclass
from typing import NamedTuple

from ...arrays import Array


class Strength(NamedTuple):
    """Of one material on each day, in MPa; NaN where it has none."""

    # fck(t) of EN 1992-1-1, and fcm(t); then the specified strength that has grown as fcm has, f′c or f′ci.
    fck: Array
    fcm: Array
    fc: Array
    fct: Array
    fy: Array
    fpk: Array


@dataclass(frozen=True)
class Limit:
    """`key` is a limit of [checks], and `value` is in its unit; a stress may be a function of the strength."""

    key: str
    value: float | Callable[[Strength], Array]
    clause: str
    # By default that which goes with the key.
    combination: str | None = None
    # Or "prestressed"; "bonded" or "reinforced", with bonded tendons or without; a face that is "precompressed", or
    # is so by "unbonded" tendons alone; "restrained", "unrestrained"; "pretensioned".
    where: str = "everywhere"
    # On the part of a stress that the short-term loads cause.
    live_factor: float = 1.0
    # Whether the value has been checked against a source.
    confirmed: bool = False


@dataclass(frozen=True)
class DesignCode:
    title: str
    limits: tuple[Limit, ...]
    # What `cracking` and [cracks] `code` are, unless the case names others.
    cracking: str = "ec2"
    crack_widths: str = "ec2"
