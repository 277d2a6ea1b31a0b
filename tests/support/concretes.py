"""Keys of concretes that several tests of the models share."""

from beams import B3

COMMON = {"fcm": 38, "humidity": 60, "notional_size": 200}
MEASURED = {
    "model": "table",
    "E": 30000,
    "creep_curve": [[1, 0.3], [7, 0.6], [28, 0.95], [90, 1.35], [365, 1.85]],
    "shrinkage_curve": [[7, 80e-6], [28, 190e-6], [365, 420e-6]],
}
MIX = {key: value for key, value in B3.items() if key != "model"}
