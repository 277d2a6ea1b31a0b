"""A quick set of seeds for the five invariants. benchmarks/invariants.py runs a thousand."""

import itertools

import beam_edits as edits
import invariants
import pytest
import worst_values
from staged_beams import BRIDGED, CRACKING, DRIED, FRAMED, METHODS, TABLED, VARIED, staged_beam

import feshrink

SEEDS = range(18)


def seeds_with(feature, count=1):
    """Chosen by what the beam has, so that they still have it when the generator grows."""
    return list(itertools.islice((seed for seed in range(2000) if feature(staged_beam(seed))), count))


def compared(invariant, seeds, *arguments):
    """How many of the seeds really compared something. Every seed that fails is named."""
    count, failures = 0, []
    for seed in seeds:
        try:
            count += invariant(seed, *arguments)
        except AssertionError as error:
            failures.append(f"seed {seed}: {error}")
    assert not failures, "\n".join(failures)
    return count


def parts(case):
    return case["sections"]["main"]["parts"]


def test_the_beams_are_valid_and_varied():
    cases = [staged_beam(seed) for seed in range(60)]
    for case in cases:
        assert feshrink.load_case(case).length == case["beam"]["length"]
    pairs = {(case["analysis"]["method"], case["analysis"]["cracking"]) for case in cases[:9]}
    assert pairs == set(itertools.product(METHODS, CRACKING))
    kinds = {entry["type"] for case in cases for entry in case["loads"] + case["tendons"]}
    assert kinds >= {"self-weight", "point", "settlement", "temperature", "axial", "pretensioned", "post-tensioned"}


def test_most_beams_stand_and_many_crack():
    results = [invariants.solved(seed) for seed in SEEDS]
    assert sum(result.complete for result in results) >= 14
    assert sum(result.fields["cracked"].any() for result in results) >= 5


def test_causality():
    staged = seeds_with(lambda case: any("cast_day" in entry for entry in parts(case) + case["segments"]), 18)
    assert compared(invariants.causality, staged) >= 16


def test_locality():
    assert compared(invariants.locality, SEEDS[:9]) >= 7


def test_locality_of_tendons_jacked_on_one_day():
    def jacked(seed):
        return {tendon["day"] for tendon in staged_beam(seed)["tendons"] if tendon["type"] == "post-tensioned"}

    seeds = (seed for seed in range(2000) if jacked(seed) & jacked(seed + invariants.NEIGHBOUR))
    # Under aaem both runs have the same steps, so the tolerance is tight enough to show an elastic loss.
    seeds = (seed for seed in seeds if staged_beam(seed)["analysis"]["method"] == "aaem")
    assert compared(invariants.locality, itertools.islice(seeds, 3)) >= 2


def test_locality_of_the_first_loading_under_ec2():
    def loaded_after_its_neighbour(seed):
        case, neighbour = staged_beam(seed), staged_beam(seed + invariants.NEIGHBOUR)
        later = case["loads"][0]["day"] > neighbour["loads"][0]["day"]
        if (
            not later
            or case["tendons"]
            or (case["analysis"]["method"], case["analysis"]["cracking"]) != ("step", "ec2")
        ):
            return False
        result = invariants.solved(seed)
        return result.fields["cracked"][result.days <= case["loads"][0]["day"]][-1].mean() > 0.15

    assert compared(invariants.locality, itertools.islice(filter(loaded_after_its_neighbour, range(2000)), 2)) >= 1


@pytest.mark.parametrize("respell", edits.RESPELLINGS, ids=lambda respell: respell.__name__)
def test_one_answer(respell):
    first = edits.RESPELLINGS.index(respell)
    assert compared(invariants.one_answer, SEEDS[first : first + 3], [respell]) >= 1


def test_one_answer_with_two_parts_of_one_pour():
    def one_pour(case):
        sized = case["materials"]["old"]["model"] != "given"
        return sized and len(parts(case)) == 2 and not any("cast_day" in part for part in parts(case))

    assert compared(invariants.one_answer, seeds_with(one_pour), [edits.spell_out_days]) == 1


def test_one_answer_as_bars_cross_the_centroid():
    def central(case):
        part, rows = parts(case)[0], case["sections"]["main"]["bars"]
        plain = case["analysis"]["cracking"] == "smeared" and "shape" not in part and not case["tendons"]
        free = sum(support["type"] in ("pin", "fixed") for support in case["supports"]) == 1
        return plain and free and [row["depth"] for row in rows] == [part["height"] / 2]

    seeds = [seed for seed in seeds_with(central, 8) if invariants.solved(seed).fields["cracked"].any()]
    assert compared(invariants.one_answer, seeds[:3], [edits.nudge_up, edits.nudge_down]) >= 2


def test_statics_at_a_crack():
    assert compared(invariants.statics_at_a_crack, range(45)) >= 12


def test_worst_means_worst():
    assert compared(invariants.worst_means_worst, range(40)) == 40


def test_the_verdict_sees_the_worst():
    passing = seeds_with(lambda case: len(case["supports"]) > 2 and any("until" in load for load in case["loads"]), 2)
    assert compared(worst_values.verdict_sees_the_worst, passing) >= 1


def test_a_study_counts_the_worst():
    seeds = seeds_with(lambda case: len(case["supports"]) > 2 and not case["tendons"], 2)
    assert compared(worst_values.study_counts_the_worst, seeds) >= 1


def test_the_models_error_is_causal_and_has_one_answer():
    assert compared(invariants.model_error, range(9)) >= 6


@pytest.mark.parametrize("invariant", invariants.INVARIANTS)
def test_with_daily_readings(invariant):
    assert compared(invariant, range(TABLED, TABLED + 18)) >= 4


@pytest.mark.parametrize("invariant", invariants.INVARIANTS)
def test_with_columns_and_springs(invariant):
    assert compared(invariant, range(FRAMED, FRAMED + 18)) >= 4


@pytest.mark.parametrize("invariant", invariants.INVARIANTS)
def test_with_variable_loads_and_a_code(invariant):
    # The ninth beam takes longer than all these together, and is left to the benchmark.
    assert compared(invariant, [VARIED + each for each in range(13) if each != 8]) >= 3


def test_rows_keep_their_order_whatever_is_stored():
    """The bottom of this beam sees tension long before the top."""
    assert invariants.worst_means_worst(VARIED + 63)


@pytest.mark.parametrize("invariant", invariants.INVARIANTS)
def test_with_tapers_gradients_and_unbonded_strand(invariant):
    assert compared(invariant, range(BRIDGED, BRIDGED + 18)) >= 3


@pytest.mark.parametrize("invariant", invariants.INVARIANTS)
def test_with_diffusion_and_heat(invariant):
    assert compared(invariant, range(DRIED, DRIED + 12)) >= 3


@pytest.mark.parametrize("invariant", invariants.INVARIANTS)
def test_with_a_traveller(invariant):
    hung = (s for s in itertools.count(BRIDGED) if any("traveller" in each for each in staged_beam(s)["segments"]))
    assert compared(invariant, list(itertools.islice(hung, 5))) >= 1


def test_slow_conduction_is_a_plain_change_of_temperature():
    unbonded = (s for s in itertools.count(BRIDGED) if any(t["type"] == "unbonded" for t in staged_beam(s)["tendons"]))
    assert compared(invariants.slow_heat, [*range(4), FRAMED, FRAMED + 1, *itertools.islice(unbonded, 4)]) >= 7
