"""How each slot's series is drawn in a picture."""

# Okabe and Ito's colours, which colour-blind readers can tell apart.
COLOURS = ("#0072B2", "#D55E00", "#009E73", "#CC79A7", "#E69F00", "#56B4E9", "#555555")
# A dash for each, for print without colour, in widths of the line.
DASHES: tuple[tuple[int, ...], ...] = ((), (4, 2), (6, 2, 1, 2), (8, 2), (3, 1, 1, 1, 1, 1), (2, 1), ())
DOTS = (1, 2)
