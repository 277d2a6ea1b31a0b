"""Other cases that must give the same answer as a staged beam: without its future, with a neighbour, or respelt."""

import copy

from staged_beams import LAST_DAY

ALONG = ("segments", "supports", "columns", "hinges", "loads", "tendons")
SIZES = ("value", "start_value", "end_value", "top", "bottom")


def of_the_beam(case):
    return [section for name, section in case["sections"].items() if name != "column"]


def tops(section):
    """The depth of each part's top face."""
    found, reached = [], 0
    for part in section["parts"]:
        found.append(part.get("top", reached))
        reached = found[-1] + part["height"]
    return found


def host(section, row):
    """The index of the part that holds a row of bars."""
    parts = section["parts"]
    around = [i for i, top in enumerate(tops(section)) if top <= row["depth"] <= top + parts[i]["height"]]
    return row.get("part", min(around, key=lambda i: parts[i].get("cast_day", 0)))


def event_days(case):
    """Every day on which something happens, with the default ages of joining and of drying."""
    parts = [part for section in case["sections"].values() for part in section["parts"]]
    days = {entry.get("cast_day", 0) + age for entry in parts + case["segments"] + case["columns"] for age in (0, 1, 7)}
    days |= {segment["cast_day"] - 1 for segment in case["segments"] if "traveller" in segment}
    for entry in (entry for table in ALONG for entry in case[table]):
        days |= {entry.get("day", 0), entry.get("until", 0), entry.get("day", 0) + entry.get("ramp", 0)}
    days |= {load["day"] + later for load in case["loads"] if "variable" in load for later in (100, 1000)}
    return sorted(day for day in days if 0 < day <= LAST_DAY)


def with_events(case, x, days, ramps=()):
    """Loads of no size at `x` give two cases the same steps. `ramps` are the loads whose ramps to follow."""
    timings = [{"day": day} for day in days] + [{"day": load["day"], "ramp": load["ramp"]} for load in ramps]
    return case | {"loads": case["loads"] + [{"type": "point", "x": x, "value": 0, **timing} for timing in timings]}


def with_mesh(case, places):
    """Loads that never act give two cases the same elements: one between each pair of `places`."""
    marks = [{"type": "point", "x": x, "value": 0, "day": 2 * LAST_DAY} for x in places if x < case["beam"]["length"]]
    return case | {"loads": case["loads"] + marks, "analysis": case["analysis"] | {"elements_per_span": 1}}


def with_default_sizes(case):
    case = copy.deepcopy(case)
    for keys in case["materials"].values():
        keys.pop("notional_size", None)
    return case


def ending_on(case, day):
    return case | {"analysis": case["analysis"] | {"days": [day]}, "checks": {}}


def without_future(case, day):
    case = copy.deepcopy(ending_on(case, day))
    for table in ("supports", "hinges", "loads", "tendons"):
        case[table] = [entry for entry in case[table] if entry.get("day", 0) <= day]
        for entry in case[table]:
            if entry.get("until", 0) > day:
                del entry["until"]
    case["columns"] = [column for column in case["columns"] if column.get("cast_day", 0) <= day]
    for section in of_the_beam(case):
        kept = [part.get("cast_day", 0) <= day for part in section["parts"]]
        rise = tops(section)[kept.index(True)]
        section["bars"] = [row | {"depth": row["depth"] - rise} for row in section["bars"] if kept[host(section, row)]]
        section["parts"] = [part for part, keep in zip(section["parts"], kept, strict=True) if keep]
    for tendon in case["tendons"]:
        if "depth" in tendon:
            tendon["depth"] -= rise
        else:
            tendon["points"] = [[x, depth - rise] for x, depth in tendon["points"]]
    for segment in case["segments"]:
        if segment.get("cast_day", 0) > day and segment["end"] == case["beam"]["length"]:
            case["beam"]["length"] = end = segment["start"]
            case["supports"] = [support for support in case["supports"] if support["x"] <= end]
            case["columns"] = [column for column in case["columns"] if column["x"] <= end]
            case["hinges"] = [hinge for hinge in case["hinges"] if hinge["x"] < end]
            case["segments"] = [other for other in case["segments"] if other is not segment]
    return case


def _moved(case, to):
    case = copy.deepcopy(case)
    for entry in (entry for table in ALONG for entry in case[table]):
        if "x" in entry:
            entry["x"] = round(to(entry["x"]), 9)
        elif "points" in entry:
            entry["points"] = sorted([round(to(x), 9), depth] for x, depth in entry["points"])
        else:
            ends = entry.get("start", 0), entry.get("end", case["beam"]["length"])
            entry["start"], entry["end"] = sorted(round(to(x), 9) for x in ends)
    return case


def mirrored(case):
    length = case["beam"]["length"]
    case = _moved(case, lambda x: length - x)
    for load in case["loads"]:
        if load["type"] in ("moment", "axial"):
            load["value"] *= -1
        elif load["type"] == "linear":
            load["start_value"], load["end_value"] = load["end_value"], load["start_value"]
    for segment in (each for each in case["segments"] if "end_section" in each):
        segment["section"], segment["end_section"] = segment["end_section"], segment["section"]
    for tendon in case["tendons"]:
        if "debonded" in tendon:
            tendon["debonded"] = tendon["debonded"][::-1]
        if "jack" in tendon:
            tendon["jack"] = {"left": "right", "right": "left"}[tendon["jack"]]
    return case


def renamed(case, prefix):
    """Also reverses the order in which materials and sections are listed."""
    case = copy.deepcopy(case)
    rows = [row for section in case["sections"].values() for row in section["parts"] + section["bars"]]
    for entry in (case["beam"], *rows, *case["segments"], *case["columns"], *case["tendons"]):
        entry |= {key: prefix + entry[key] for key in ("material", "section", "end_section") if key in entry}
    for index, tendon in enumerate(case["tendons"]):
        tendon["name"] = f"{prefix}{9 - index}"
    for table in ("materials", "sections"):
        case[table] = {prefix + name: keys for name, keys in reversed(case[table].items())}
    return case


def pinned(case, axis_depth):
    """Ready to be joined at x = 0: a pin there passes no force across, and a hinge no moment."""
    supports = [support | {"type": "pin"} if support["x"] == 0 else support for support in case["supports"]]
    return case | {"supports": supports, "beam": case["beam"] | {"axis_depth": axis_depth}}


def joined(neighbour, case):
    """`neighbour` is mirrored and put on the left, so that the two share the pin at their x = 0."""
    left, joint = renamed(mirrored(neighbour), "left "), neighbour["beam"]["length"]
    both = _moved(case, lambda x: x + joint)
    both["beam"]["length"] = round(joint + case["beam"]["length"], 9)
    edges = sorted({0, joint, *(segment[key] for segment in left["segments"] for key in ("start", "end"))})
    given = {segment["start"]: segment for segment in left["segments"]}
    left["segments"] = [
        {"start": start, "end": edges[index + 1], "section": left["beam"]["section"]} | given.get(start, {})
        for index, start in enumerate(edges[:-1])
    ]
    left["supports"] = [support for support in left["supports"] if support["x"] != joint]
    left["hinges"].append({"x": joint})
    for load in left["loads"]:
        # Actions accompany one another across any hinge, so the neighbour's are made permanent.
        load.pop("variable", None)
    left["loads"] = [load for load in left["loads"] if "axles" not in load]
    for table in ALONG:
        both[table] += left[table]
    for table in ("materials", "sections"):
        both[table] |= left[table]
    return both


# Respellings. Each edits a case in place, or returns False if it finds nothing to edit.


def spell_out_days(case, rng):
    for section in case["sections"].values():
        next(part for part in section["parts"] if "cast_day" not in part)["cast_day"] = 0
    case["segments"] = [{"cast_day": 0, "section": "main"} | segment for segment in case["segments"]]
    case["supports"] = [{"day": 0} | support for support in case["supports"]]


def spell_out_places(case, rng):
    for section in case["sections"].values():
        section["bars"] = [row | {"part": host(section, row)} for row in section["bars"]]
        for part, top in zip(section["parts"], tops(section), strict=True):
            part["top"] = top
    for load in case["loads"]:
        if "x" not in load:
            load |= {"start": 0, "end": case["beam"]["length"]} | load


def rename(case, rng):
    case |= renamed(case, "another ")


def reorder(case, rng):
    tables = [case[table] for table in ("loads", "supports", "columns", "segments", "hinges")]
    for entries in tables + [section["bars"] for section in case["sections"].values()]:
        entries.reverse()
    # The sort is stable, so those of one day are still stressed in the same turn.
    case["tendons"].sort(key=lambda tendon: -tendon["day"])


def mirror(case, rng):
    case |= mirrored(case)


def split_loads(case, rng):
    case["loads"] = [
        load | ({key: share * load[key] for key in SIZES if key in load} or {"factor": share})
        for load in case["loads"]
        # Two vehicles would be two actions.
        for share in ((1,) if "axles" in load else (0.3, 0.7))
    ]


def split_bars(case, rng):
    for section in case["sections"].values():
        section["bars"] = [row | {"area": share * row["area"]} for row in section["bars"] for share in (0.3, 0.7)]
    return any(section["bars"] for section in case["sections"].values())


def split_part(case, rng):
    parts = case["sections"]["main"]["parts"]
    if not (plain := [index for index, part in enumerate(parts) if "shape" not in part]):
        return False
    index = rng.choice(plain)
    for section in of_the_beam(case):
        part, top = section["parts"][index], tops(section)[index]
        for other, its_top in zip(section["parts"], tops(section), strict=True):
            other["top"] = its_top
        # The cut misses every row of bars, and the new part goes last so that no index moves.
        upper = 0.615 * part["height"]
        section["parts"].append(part | {"top": top + upper, "height": part["height"] - upper})
        part["height"] = upper


def split_segment(case, rng):
    """Cuts each segment in two, and makes one of the first stretch of the beam."""
    first = min(
        support["x"] for support in case["supports"] if support["x"] and support.keys().isdisjoint({"day", "until"})
    )
    halves = [{"start": 0, "end": round(first / 6, 6)}]
    for segment in case["segments"]:
        middle = round((segment["start"] + segment["end"]) / 2, 6)
        whole = "end_section" in segment or "traveller" in segment
        halves += [segment] if whole else [segment | {"end": middle}, segment | {"start": middle}]
    case["segments"] = halves


def copy_materials(case, rng):
    rows = [row for section in case["sections"].values() for row in section["parts"] + section["bars"]]
    # The two ends of a taper must share their materials.
    alike = len(rows) // 2 if any("end_section" in segment for segment in case["segments"]) else len(rows)
    for index, row in [*((at % alike, row) for at, row in enumerate(rows)), *enumerate(case["tendons"], len(rows))]:
        case["materials"][f"copy {index}"] = dict(case["materials"][row["material"]])
        row["material"] = f"copy {index}"


def split_part_and_copy_materials(case, rng):
    return split_part(case, rng) is not False and copy_materials(case, rng)


def _nudge(case, rng, factor):
    """Moves every bar, of which some lie right on the centroid, and one other input."""
    for section in case["sections"].values():
        for row in section["bars"]:
            row["depth"] *= factor
    inputs = [(load, key) for load in case["loads"] for key in SIZES if key in load]
    inputs += [(tendon, "area") for tendon in case["tendons"]]
    inputs += [(case["materials"]["old"], "fck"), (case["environment"], "humidity")]
    table, key = inputs[rng.integers(len(inputs))]
    table[key] *= factor


def nudge_up(case, rng):
    _nudge(case, rng, 1 + 1e-4)


def nudge_down(case, rng):
    _nudge(case, rng, 1 - 1e-4)


RESPELLINGS = (
    *(spell_out_days, spell_out_places, rename, reorder, mirror, copy_materials, nudge_up, nudge_down),
    *(split_loads, split_bars, split_part, split_segment, split_part_and_copy_materials),
)
