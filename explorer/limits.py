"""Sizes past which work is refused before anything is allocated. docs/matrices.md lists them."""

#: Rows N of a matrix. A run holds about twenty N × N arrays: 1.5 GB here.
MAX_SIZE = 3000

#: Half-degree d. Past it the monomials span more orders of magnitude than a double holds digits.
MAX_DEGREE = 30

#: Unknowns of a dense face computation, whose time grows with their cube.
MAX_FACE_UNKNOWNS = 3200

#: Entries of any one dense work array (480 MB).
MAX_ENTRIES = 60_000_000

#: Bytes of an input file, and of its content once unpacked.
MAX_FILE_BYTES = 256 * 2**20
