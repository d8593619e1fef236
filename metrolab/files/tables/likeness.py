"""What the numbers of two columns say about each other, where their headings say too little."""

from itertools import pairwise
from statistics import fmean, median, stdev

from metrolab.files.tables.cells import decimals_of

# The numbers of a column, with None for each cell that has none.
Sizes = list[float | None]
_TENTH_OF_A_SECOND = 0.11 / 3600


def _pairs(first: Sizes, second: Sizes) -> list[tuple[float, float]]:
    return [(a, b) for a, b in zip(first, second, strict=True) if a is not None and b is not None]


def is_like(readings: Sizes, other: Sizes) -> bool:
    """Whether the other column could be readings of the same things.

    It is if it keeps within a few percent of them, or within their scatter where they all repeat one value.
    """
    if not (pairs := _pairs(readings, other)):
        return False
    ours = [a for a, _ in pairs]
    largest, spread = max(map(abs, ours)), max(ours) - min(ours)
    allowed = max(0.03 * largest, spread if spread < 0.5 * largest else 0.15 * spread)
    return largest > 0 and median(abs(a - b) for a, b in pairs) <= allowed


def _is_more_even(angles: tuple[float, ...], others: tuple[float, ...]) -> bool:
    """Whether angles in degrees go in equal steps, as those of 17 faces do without being round."""

    def unevenness(values: tuple[float, ...]) -> float:
        steps = [abs((later - earlier + 180) % 360 - 180) for earlier, later in pairwise(values)]
        return max(steps) - min(steps)

    rounding = max(1.1 * 10 ** -max(map(decimals_of, angles)), _TENTH_OF_A_SECOND)
    return unevenness(angles) <= max(rounding, min(unevenness(others) / 2, 11 * _TENTH_OF_A_SECOND))


def is_nominal_of(nominal: Sizes, measured: Sizes) -> bool:
    """Whether the first column has round or constant values, which the second is near to."""
    if len(pairs := _pairs(nominal, measured)) < 3 or not is_like(measured, nominal):
        return False
    ours, theirs = zip(*pairs, strict=True)
    # Repeats of one value may be round by chance, so only values that are far apart count as round.
    is_round = max(map(decimals_of, ours)) <= min(2, max(map(decimals_of, theirs)) - 2)
    are_far_apart = max(ours) - min(ours) > 0.1 * max(map(abs, ours))
    is_constant = len(set(theirs)) > 3 * len(set(ours))
    return is_constant or (are_far_apart and (is_round or _is_more_even(ours, theirs)))


def parts_them(labels: list[str], sizes: Sizes) -> bool:
    """Whether the readings with one label differ from those with another by far more than their scatter."""
    groups: dict[str, list[float]] = {}
    for label, size in zip(labels, sizes, strict=False):
        if size is not None:
            groups.setdefault(label, []).append(size)
    if len(groups) < 2 or "" in groups or min(map(len, groups.values())) < 3:
        return False
    means = [fmean(group) for group in groups.values()]
    scatter = fmean(stdev(group) for group in groups.values())
    digit = 10 ** -max(decimals_of(size) for group in groups.values() for size in group)
    return max(means) - min(means) > max(4 * scatter, 2.5 * digit)


def are_repeats(columns: list[Sizes]) -> bool:
    """Whether all are alike, and none is a nominal value, a copy or the mean of the others."""
    first, *others = columns
    if not all(is_like(first, other) and other != first for other in others):
        return False
    if any(is_nominal_of(one, other) for one in columns for other in columns if one is not other):
        return False
    rows = [[size for size in row if size is not None] for row in zip(*columns, strict=True)]
    rows = [row for row in rows if len(row) == len(columns)]
    if len(columns) < 3 or not rows:
        return True
    rounding = 0.51 * 10 ** -max(decimals_of(size) for row in rows for size in row)
    return not all(abs(row[-1] - fmean(row[:-1])) <= rounding for row in rows)
