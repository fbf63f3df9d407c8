"""The six lessons. Their numbers are computed here, or checked in the tests."""

from dataclasses import dataclass
from functools import cache
from typing import Any

from explorer.engine.run import decompose
from explorer.experiments.stored import stored_study
from explorer.geometry.examples import example
from explorer.geometry.moments import MomentCone
from explorer.geometry.polynomials import flatness_ranks
from explorer.geometry.thresholds import expected_face_dimension, thresholds


@dataclass(frozen=True)
class Lesson:
    title: str
    #: Paragraphs of HTML with TeX, each after "", "Definition", "Theorem" or "Observation".
    text: tuple[tuple[str, str], ...]
    task: str
    question: str
    answer: str
    #: "face", "atoms", "transition" or "rays", and the settings of its model.
    figure: str
    settings: dict[str, Any]


@cache
def lessons() -> tuple[Lesson, ...]:
    seven = example("beyond-flat")
    assert isinstance(seven.cone, MomentCone)
    lower, whole = flatness_ranks(seven.matrix, seven.cone)
    plane, space = thresholds(seven.cone), thresholds(cone := MomentCone(3, 2))
    m, edge = cone.constraint_count, space.dimension_count + 1
    row = stored_study(n=3, d=2).summary.loc[edge]
    high = decompose(example("rank-6").matrix, cone).steps[0].ray_rank
    return (
        Lesson(
            "Cones, faces and extreme rays",
            (
                (
                    "Definition",
                    r"A <i>spectrahedral cone</i> is the set of positive semidefinite "
                    r"(PSD) matrices that satisfy some linear equations: $$\mathcal "
                    r"C=\{X\succeq 0:\langle A_i,X\rangle=0\}.$$ Scaling stays inside a "
                    r"cone, so we draw its slice of trace 1.",
                ),
                (
                    "Definition",
                    "A <i>face</i> is a part of the cone that cannot be entered from two "
                    "sides: if a sum of two elements lies in it, both do. A face of "
                    "dimension 1 is an <i>extreme ray</i>. In the slice it is a single "
                    "point.",
                ),
                (
                    "Theorem",
                    r"The smallest face that holds \(X\) consists of the elements of "
                    r"\(\mathcal C\) whose range lies in the range of \(X\). So a smaller "
                    r"face means a lower rank.",
                ),
                (
                    "",
                    "The figure shows the 3 × 3 matrices with equal diagonal entries: up "
                    "to scale, the correlation matrices.",
                ),
            ),
            "Rotate the body and hover over it. Find the corners, and the straight edges "
            "between them.",
            "A point in the middle of a straight edge has rank 2, and so has a point on a "
            "curved side. Which of them is an extreme ray?",
            "The one on the curved side. The point on the edge is a sum of the edge's two "
            "ends, so its face has dimension 2. Rank alone does not decide.",
            "face",
            {"example": "elliptope"},
        ),
        Lesson(
            "One Carathéodory step",
            (
                (
                    "",
                    r"To split \(X_k\) into extreme rays, first find one. Minimise a "
                    r"random linear function over the face: "
                    r"$$M_k=\operatorname*{argmin}_{Y\in\mathcal F_k,\ "
                    r"\operatorname{tr}Y=1}\langle B_k,Y\rangle .$$",
                ),
                (
                    "Theorem",
                    "With probability 1 the minimiser is a single point, and it is an "
                    "extreme ray. The dashed line is the level set of the objective that "
                    "just touches the face.",
                ),
                (
                    "",
                    r"Then move away from \(M_k\) as far as the cone allows: "
                    r"$$X_{k+1}=X_k-t_kM_k .$$",
                ),
                (
                    "Theorem",
                    r"At the largest \(t_k\) an eigenvalue reaches zero. The rank falls, "
                    r"so the process ends after at most \(\operatorname{rank}X\) steps.",
                ),
            ),
            "Drag the t slider and watch an eigenvalue fall. Then press New objective a few times.",
            "How many ways are there to write this X as a sum of two extreme rays?",
            "Infinitely many: every chord through X has two ends on the rim, and each "
            "pair is a decomposition.",
            "face",
            {"example": "disc", "k": 1},
        ),
        Lesson(
            "Moment matrices and atoms",
            (
                (
                    "Definition",
                    r"List the monomials of degree at most \(d\): for two variables and "
                    r"\(d=2\), \(v(x,y)=(1,x,y,x^2,xy,y^2)\). Points \(z_i\) with weights "
                    r"\(w_i>0\), the <i>atoms</i>, have the moment matrix $$X=\sum_{i=1}^s "
                    r"w_i\,v(z_i)\,v(z_i)^{\mathsf T}.$$",
                ),
                (
                    "",
                    r"Entries that belong to the same product of monomials are equal: "
                    r"\(x\cdot x\) and \(1\cdot x^2\), for example. These linear "
                    r"equations, the <i>Hankel pattern</i>, make the PSD matrices of this "
                    r"form a spectrahedral cone.",
                ),
                (
                    "Theorem",
                    "Its rays of rank one are exactly the single atoms, if points at "
                    "infinity are counted. The kernel of X consists of the polynomials "
                    "that vanish at every atom.",
                ),
            ),
            "Drag the grey atoms, and click to add more. The green dots are what the "
            "algorithm recovers from X alone.",
            "Three atoms come back. Up to how many in general position do, and what goes "
            "wrong after that?",
            f"Up to {thresholds(MomentCone(2, 2)).dimension_count}. Five atoms lie on one "
            "conic, so the kernel holds a single polynomial. Every point of that conic is "
            "then a ray of the face, and X has many decompositions.",
            "atoms",
            {"example": "random", "n": 2, "d": 2, "s": 3, "seed": 1, "k": 3},
        ),
        Lesson(
            "Simplicial faces and uniqueness",
            (
                (
                    "Definition",
                    "A face is <i>simplicial</i> if it has as many extreme rays as "
                    "dimensions. Its slice is a segment, a triangle, a tetrahedron and so "
                    "on.",
                ),
                (
                    "Theorem",
                    "A point of a simplex is a mixture of the corners in exactly one way. "
                    "So on a simplicial face every choice of objectives finds the same "
                    "atoms, in some order.",
                ),
                (
                    "Theorem",
                    r"The classical certificate is <i>flat extension</i>: if "
                    r"\(\operatorname{rank}X_{d-1}=\operatorname{rank}X_d\) for the "
                    r"leading block of degree \(d-1\), the atoms are unique and can be "
                    r"extracted. That block has only \(\binom{n+d-1}{d-1}\) rows, which "
                    r"limits the number of atoms.",
                ),
                (
                    "",
                    f"This example starts with {whole} atoms at n=2, d=3. The block has "
                    f"rank {lower} and X has rank {whole}, so X is not flat. Yet its face "
                    "is simplicial.",
                ),
            ),
            "Delete an atom and watch the flatness test pass. Then add atoms until the "
            "face stops being a simplex.",
            "For which numbers of atoms in general position does the simplicial face "
            "succeed here while flat extension fails?",
            f"Only for {plane.dimension_count}, as flat extension reaches "
            f"{plane.flat_extension}. The gap grows quickly: at n=10, d=2 the limits are "
            f"{thresholds(MomentCone(10, 2)).flat_extension} and "
            f"{thresholds(MomentCone(10, 2)).dimension_count}.",
            "atoms",
            {"example": "beyond-flat", "k": whole},
        ),
        Lesson(
            "The phase transition",
            (
                (
                    "",
                    r"With \(s\) atoms, \(X\) has rank \(s\). The symmetric matrices on "
                    r"its range have \(s(s+1)/2\) dimensions, and the Hankel pattern "
                    r"imposes \(m\) equations.",
                ),
                (
                    "Theorem",
                    r"The face holds the \(s\) atoms, so its dimension is $$f\ \ge\ "
                    r"\max\Bigl(s,\ \frac{s(s+1)}2-m\Bigr).$$ Once \(s(s-1)/2>m\), it "
                    r"cannot be simplicial.",
                ),
                (
                    "Theorem",
                    r"Kang and Yang prove that a generic face is simplicial for \(s\le "
                    rf"m/N\), where \(N\) is the number of rows. At n=3, d=2, with m={m}, "
                    rf"that is s ≤ {space.theorem}.",
                ),
                (
                    "Observation",
                    "In every generic case measured the inequality is an equality, so "
                    "faces stay simplicial up to the dimension count, here "
                    f"s={space.dimension_count}. This is not proved.",
                ),
            ),
            "Move n, and compare where the curve falls with the mark D, the dimension count.",
            f"At n=3 and s={edge} the face has dimension "
            f"{expected_face_dimension(cone, edge)}, so it is not simplicial. Why do "
            f"{row.recovered:.0f} of {row.trials:.0f} trials still recover the atoms?",
            "The planted atoms are still sharp corners of the face, and a random "
            f"objective tends to land on a corner. Removing one leaves {edge - 1} atoms, "
            "whose face is simplicial.",
            "transition",
            {},
        ),
        Lesson(
            "High-rank rays and sums of squares",
            (
                (
                    "Theorem",
                    r"This cone is dual to the cone of sums of squares: \(X\) is PSD "
                    r"exactly when the linear functional \(L\) with these moments has "
                    r"\(L(q^2)\ge0\) for every \(q\) of degree at most \(d\).",
                ),
                (
                    "Theorem",
                    r"An extreme ray of rank above one comes from no measure. So some "
                    r"nonnegative polynomial \(p\) has \(L(p)<0\), and that \(p\) is not a "
                    r"sum of squares. By Hilbert's theorem the smallest such cases are "
                    r"n=3, d=2 and n=2, d=3.",
                ),
                ("Theorem", f"At n=3, d=2, every extreme ray has rank 1 or {high} (Blekherman)."),
                (
                    "Observation",
                    "Past the transition nearly every run meets such rays, and usually "
                    "after the atoms.",
                ),
            ),
            "Step through the corners of a cube. Compare the kernel of the first ray with "
            "that of the second.",
            f"This run ends in a ray of rank {high}. Does that show that X has no "
            "representing measure?",
            "No: X was built from the cube's corners. Its face has many decompositions, "
            "and this one has a high-rank ray. Only a simplicial face with a high-rank "
            "generator rules a measure out.",
            "rays",
            {"example": "cube", "k": 2},
        ),
    )
