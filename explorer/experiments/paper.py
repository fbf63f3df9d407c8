"""Figures that Kang and Yang report, by (n, d)."""

from typing import NamedTuple


class Reported(NamedTuple):
    """What the paper's tables say of one pair (n, d)."""

    #: Table 1: the empirical phase-transition threshold.
    threshold: int
    #: Table 2: seconds for one decomposition at s = N, with MOSEK on a 64-core workstation.
    seconds: float
    #: The lowest and highest rank above 1 seen at s = N.
    ranks: tuple[int, int]


REPORTED = {
    (3, 2): Reported(6, 0.46, (6, 6)),
    (4, 2): Reported(10, 0.53, (8, 9)),
    (5, 2): Reported(15, 1.13, (12, 14)),
    (6, 2): Reported(20, 3.57, (16, 19)),
    (7, 2): Reported(26, 6.32, (21, 25)),
    (8, 2): Reported(35, 16.49, (27, 32)),
    (9, 2): Reported(43, 46.45, (33, 40)),
    (10, 2): Reported(53, 82.72, (39, 48)),
    (2, 3): Reported(7, 0.42, (7, 7)),
    (3, 3): Reported(16, 1.32, (14, 15)),
    (4, 3): Reported(29, 6.05, (25, 28)),
    (5, 3): Reported(47, 34.03, (41, 47)),
}
