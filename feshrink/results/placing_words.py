"""Where the variable loads stand, in words."""

from __future__ import annotations

from collections.abc import Iterable, Iterator, Sequence
from typing import NamedTuple

from ..messages import Text, joined, verbatim
from ..model.case import Case
from ..model.loads import Load, LocalLoad, SpreadLoad, Vehicle
from ..model.schema import SAME_X
from ..quantities import POSITION
from .arrangement import Arrangement, EarlierCracks, Placed, plain_shares

_MOST_PLACES = 8
_DIGITS = 4
_CRACKS = {
    EarlierCracks.OWN: "cracked earlier by the full loads in one pattern",
    EarlierCracks.ALL: "cracked earlier by the loads in all their worst places",
}


class _Standing(NamedTuple):
    entry: int
    where: Text


def _label(entry: int, load: Load) -> Text:
    if load.name:
        return Text('"{name}"', name=load.name)
    if isinstance(load, Vehicle) and isinstance(load.axles, str):
        return verbatim(load.axles)
    kind = load.shares and load.shares.action_name
    return Text("loads[{entry}] ({kind})", entry=entry, kind=kind or load.type)


def _listed(places: Sequence[Text]) -> Text:
    rest = len(places) - _MOST_PLACES
    listed = Text("{places} {unit}", places=joined(places[:_MOST_PLACES]), unit=POSITION)
    return Text("{listed} and {rest} more", listed=listed, rest=rest) if rest > 0 else listed


def _position(x: float) -> Text:
    return Text("{x.number:.4g}", x=POSITION.of(round(x, _DIGITS)))


def stretches_of(case: Case, placed: Iterable[Placed]) -> list[tuple[float, float]]:
    """Those that one spread load covers, with neighbours joined."""
    stretches: list[tuple[float, float]] = []
    for each in sorted(placed, key=lambda each: each.start):
        load = case.loads[each.entry]
        assert isinstance(load, SpreadLoad)
        first, last = load.extent(case.length)
        start, end = max(each.start, first), min(each.end, last)
        if end - start > SAME_X:
            goes_on = bool(stretches) and start - stretches[-1][1] <= SAME_X
            stretches.append((stretches.pop()[0] if goes_on else start, end))
    return stretches


def _where(case: Case, placed: list[Placed]) -> Text | None:
    load = case.loads[placed[0].entry]
    if placed[0].axles:
        return Text("axles at {places}", places=_listed([_position(x) for x, _ in placed[0].axles]))
    if isinstance(load, LocalLoad):
        return Text("at {places}", places=_listed([_position(load.x)]))
    stretches = stretches_of(case, placed)
    places = _listed([joined(map(_position, ends), "–") for ends in stretches])
    words = Text("lane load on {places}" if isinstance(load, Vehicle) else "on {places}", places=places)
    return words if stretches else None


def _shares(case: Case, placed: Iterable[Placed]) -> dict[_Standing, float]:
    groups: dict[tuple[int, bool, float], list[Placed]] = {}
    for each in placed:
        groups.setdefault((each.entry, not each.axles, each.share), []).append(each)
    found = ((entry, _where(case, own), share) for (entry, _, share), own in groups.items())
    return {_Standing(entry, where): share for entry, where, share in found if where}


def _loads(case: Case, day: float, lasting: Iterable[Placed], short_term: Iterable[Placed]) -> Iterator[Text]:
    sustained, at_once = _shares(case, lasting), _shares(case, short_term)
    for standing in sorted(sustained | at_once, key=lambda each: each.entry):
        load, stays = case.loads[standing.entry], sustained.get(standing, 0.0)
        share = stays + at_once.get(standing, 0.0)
        label = _label(standing.entry, load)
        words = Text("{share:.3g} × {load} {where}", share=share, load=label, where=standing.where)
        if not load.acts_on(day):
            words = Text("{words}, until it was removed", words=words)
        elif stays:
            words = Text(
                "{words}, {stays:.3g} sustained" if stays < share else "{words}, sustained", words=words, stays=stays
            )
        yield words


def placing_words(case: Case, day: float, arrangement: Arrangement | None) -> Text:
    """Without an arrangement, for the plain results."""
    lasting = arrangement.lasting if arrangement else plain_shares(case, day)
    loads = list(_loads(case, day, lasting, arrangement.short_term if arrangement else ()))
    parts = loads or [verbatim("no variable load")]
    if loads and arrangement and arrangement.leading_action:
        parts[0] = Text("{action} leads: {first}", action=arrangement.leading_action, first=parts[0])
    if arrangement and arrangement.cracks:
        parts.append(verbatim(_CRACKS[arrangement.cracks]))
    return joined(parts, "; ")
