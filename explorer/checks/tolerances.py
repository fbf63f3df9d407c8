"""The tolerances that more than one question relies on. All are relative, and apply in a frame."""

#: The residual that a run on exact data must reach. Runs typically end near 1e-14.
EXACT_RESIDUAL = 1e-9

#: Rounding error past which centring has cost too many digits to count a face's dimension.
PRECISE = 2e-12

#: The uncertainty of a range, as an angle, past which the dimension of its face is uncertain too.
COUNTABLE_ANGLE = 1e-7

#: The largest error accepted as noise without being told. Solvers and print stay under 1e-4.
MAX_NOISE = 1e-3

#: Numbers with so few digits that rounding would be a larger error than this are exact, as 0.5 is.
COARSEST_ROUNDING = 10 * MAX_NOISE

#: Every estimate of noise is multiplied by this before a claim rests on it.
SAFETY = 3.0

#: The kernel shows only its own corner of the noise. The rest may be this many times as large.
UNSEEN_NOISE = 30.0

#: A ratio of signal to noise that is worth a try.
SOME_GAP = 10.0

#: One that is clear.
CLEAR_GAP = 100.0

#: One that exact data show between two eigenvalues about once in a thousand draws.
WIDE_GAP = 1e3

#: One that they almost never show.
STRIKING_GAP = 1e5

#: ‖Kᵀ v‖ under which a unit v is in an exact range.
ATOM_DISTANCE = 1e-11

#: ‖Kᵀ v‖ past which a unit v is in no noisy range.
NEAR_RANGE = 0.03

#: An atom's radius against the distance to its neighbour. Past a half, their clusters can meet.
MAX_OVERLAP = 0.5

#: Bounds on the |x₀| under which a unit point lies at infinity. Between them it follows the noise.
HORIZON = (1e-9, 0.05)
