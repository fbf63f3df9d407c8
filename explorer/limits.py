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

#: Rows of a cone of blocks on which Algorithm 1 is run, and of a cone of words; letters in a word.
MAX_BLOCK_STEP_ROWS, MAX_WORDS, MAX_LETTERS = 150, 150, 12

#: Joined points that are listed, and partial ones that are followed where cliques form a cycle.
MAX_LISTED_POINTS, MAX_PARTIAL_POINTS = 256, 4096

#: Points dⁿ among which signed atoms are sought.
MAX_SIGNED_POINTS = 64

#: Rows of a matrix in an exact proof; rows³ × (rows × bits)², which is about a minute's work; and
#: pairs of terms in a product.
MAX_PROOF_ROWS, MAX_PROOF_WORK, MAX_PRODUCT_TERMS = 130, 2 * 10**14, 1_000_000

#: Entries of the equations of a face whose dimension is proved modulo a prime: a few seconds.
MAX_FACE_PROOF_ENTRIES = 6_000_000

#: Those entries times the bits of X's, where only their exact rank settles it: about a minute.
MAX_EXACT_RANK_BITS = 25_000_000

#: Bytes of a certificate file, and digits of one number in it or of a common denominator.
MAX_PROOF_BYTES, MAX_PROOF_DIGITS = 8 * 2**20, 400

#: A problem's text: characters in all, nested brackets, variables and constraints.
MAX_TEXT, MAX_NESTING, MAX_VARIABLES, MAX_CONSTRAINTS = 20_000, 40, 50, 200

#: A polynomial: its degree, the products of terms that expanding it takes, and a number's bits.
MAX_POLYNOMIAL_DEGREE, MAX_TERMS, MAX_NUMBER_BITS = 24, 200_000, 400

#: Rows of a relaxation's moment matrix.
MAX_RELAXATION_ROWS = 126

#: The work of a relaxation is the sum of the cubes of its blocks' entries; 2e9 takes about a
#: second. This much is spent unasked on higher orders: for a bound, and for a complete list.
RAISED_WORK, COMPLETING_WORK = 6e9, 1e9

#: Multiply-adds that a repeated search may spend: a fraction of a second.
QUICK_WORK = 3e8

#: Entries of the arrays that a batched computation holds at once (16 MB).
BATCH_ENTRIES = 2_000_000

#: A pencil: its rows, its variables and the characters of its text. The largest can take 15 s,
#: and longer if its set has no interior.
MAX_PENCIL_ROWS = 20
MAX_PENCIL_VARIABLES = 15
MAX_PENCIL_TEXT = 200_000
