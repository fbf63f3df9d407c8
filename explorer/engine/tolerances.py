"""The engine's tolerances. All are relative, and apply in the standardised frame."""

#: The residual that a run on exact data must reach. Runs typically end near 1e-14.
EXACT_RESIDUAL = 1e-9

#: How far a ray of norm 1 may miss the linear constraints.
RAY_DEFECT = 1e-10

#: A ray is extreme when its face has dimension 1, and the next sine is this many times both the
#: ray's own and its defect. Anything closer could be a second dimension.
EXTREME_GAP = 1e3

#: A ray's smallest eigenvalue, against its largest. Below this it is a lower rank, badly polished.
RAY_CONDITION = 1e-11

#: Duality gap at which the interior-point solver stops, and the worst one that polishing can use.
SDP_GAP = 1e-9
SDP_USABLE_GAP = 1e-5

#: ‖P_ker v(x)‖ under which a polished point counts as lying in an exactly known range.
ATOM_DISTANCE = 1e-11

#: Eigenvalues of I − tC under this vanish together with the one that fixes t.
VANISHING = 1e-9

#: The largest error accepted as noise without being told. Solvers and print stay under 1e-4.
MAX_NOISE = 1e-3

#: The ratio of neighbouring eigenvalues from which a rank cut counts as clear.
CLEAR_GAP = 100.0

#: Objectives tried at one step before the run stops.
ATTEMPTS = 8
