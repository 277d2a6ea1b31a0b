"""Sizes beyond which feshrink refuses a job before allocating anything."""

FILE_BYTES = 20_000_000
NESTING = 32
QUANTITY_CHARACTERS = 100
SPANS = 1_000
TABLE_ENTRIES = 5_000
ELEMENTS = 50_000
LAYERS = 2_000
LAYER_POINTS = 2_000_000
LOAD_POINTS = 10_000_000
STEPS = 200_000
STEPS_PER_DECADE = 2_000
SAMPLES = 100_000
STORED_BYTES = 4_000_000_000
LAST_DAY = 2_000_000
READINGS = 200
AXLES = 200
VEHICLES = 20
VARIABLE_LOADS = 1_000
ACTIONS = 50
COMBINATIONS = 50
# Of one combination: its leading actions, times the choices among temperatures and exclusive loads.
LOAD_CASES = 1_000
# Stations times the places at which a load is tried.
INFLUENCE_POINTS = 20_000_000
