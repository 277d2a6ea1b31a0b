"""Gilbert's hand method for a fully restrained tie (ACI Structural Journal 89(2), 1992), in N and mm."""


def restrained_tie(length, concrete, steel, diameter, fct, modulus, creep, shrinkage, steel_modulus=2e5):
    """The final force, crack spacing and crack width. It holds while the bars stay elastic."""
    ratio, effective = steel / concrete, modulus / (1 + creep)
    transfer, short, long = diameter / (10 * ratio), steel_modulus / modulus * ratio, steel_modulus / effective * ratio
    c1 = 2 * transfer / (3 * length - 2 * transfer)
    after_cracking = short * fct * concrete / (c1 + short * (1 + c1))
    drive = shrinkage * effective - (after_cracking * (1 + c1) / concrete + fct) / 2
    c2 = long * drive / (fct - long * drive)
    spacing, force = 2 * transfer * (1 + c2) / (3 * c2), long * concrete * drive / c2
    return (
        force,
        spacing,
        shrinkage * spacing - force * (1 + c2) / (concrete * effective) * (spacing - 2 * transfer / 3),
    )
