"""Sizes past which work is refused before anything is allocated. The manual lists them by task."""

#: Rows N of a matrix. A run holds about twenty N × N arrays: 1.5 GB here.
MAX_SIZE = 3000

#: Half-degree d. Past it the monomials span more orders of magnitude than a double holds digits.
MAX_DEGREE = 30

#: Unknowns of a dense face computation, whose time grows with their cube.
MAX_FACE_UNKNOWNS = 3200

#: Entries of any one dense work array (480 MB).
MAX_ENTRIES = 60_000_000

#: Rows of a matrix whose entries are read as exact fractions, if they look like such.
MAX_EXACT_ROWS = 300

#: Bytes of an input file, and of its content once unpacked.
MAX_FILE_BYTES = 256 * 2**20

#: Unknowns, atoms × (n + 1), of a search for a measure.
MAX_MEASURE_UNKNOWNS = 2500

#: Rows of a cone of blocks on which Algorithm 1 is run.
MAX_BLOCK_STEP_ROWS = 150

#: Rows of a cone of words.
MAX_WORDS = 150

#: Letters in a word.
MAX_LETTERS = 12

#: Joined points that are listed.
MAX_LISTED_POINTS = 256

#: Partial ones that are followed where cliques form a cycle.
MAX_PARTIAL_POINTS = 4096

#: Points dⁿ among which signed atoms are sought.
MAX_SIGNED_POINTS = 64

#: Rows of a matrix in an exact proof.
MAX_PROOF_ROWS = 130

#: Its rows³ × (rows × bits)². This is about a minute's work.
MAX_PROOF_WORK = 2 * 10**14

#: Pairs of terms in a product of polynomials.
MAX_PRODUCT_TERMS = 1_000_000

#: Entries of the equations of a face whose dimension is proved modulo a prime: a few seconds.
MAX_FACE_PROOF_ENTRIES = 6_000_000

#: Those entries times the bits of X's, where only their exact rank settles it: about a minute.
MAX_EXACT_RANK_BITS = 25_000_000

#: Bytes of a certificate file.
MAX_PROOF_BYTES = 8 * 2**20

#: Digits of one number in it, or of a common denominator.
MAX_PROOF_DIGITS = 400

#: Characters of a problem's text.
MAX_TEXT = 20_000

#: Brackets inside one another in it.
MAX_NESTING = 40

#: Variables and constraints of a problem.
MAX_VARIABLES = 50
MAX_CONSTRAINTS = 200

#: The degree of a polynomial.
MAX_POLYNOMIAL_DEGREE = 24

#: Products of terms that expanding it takes.
MAX_TERMS = 200_000

#: Bits of one of its numbers.
MAX_NUMBER_BITS = 400

#: Rows of a relaxation's moment matrix.
MAX_RELAXATION_ROWS = 126

#: The work of a relaxation is the sum of the cubes of its blocks' entries; 2e9 takes about a
#: second. This much is spent unasked on higher orders: for a bound, and for a complete list.
RAISED_WORK = 6e9
COMPLETING_WORK = 1e9

#: Multiply-adds that a repeated search may spend: a fraction of a second.
QUICK_WORK = 3e8

#: Entries of the arrays that a batched computation holds at once (16 MB).
BATCH_ENTRIES = 2_000_000

#: A pencil: its rows, its variables and the characters of its text. The largest can take 15 s,
#: and longer if its set has no interior.
MAX_PENCIL_ROWS = 20
MAX_PENCIL_VARIABLES = 15
MAX_PENCIL_TEXT = 200_000
