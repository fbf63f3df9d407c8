"""Each kind of false claim, misreading and needless refusal, on input that is made here."""

import json
from itertools import combinations, product
from math import comb

import numpy as np
import pytest

import explorer
from explorer.algebra.monomials import forms
from explorer.algebra.text.reading import read_problem
from explorer.files.load import read


def loaded(content, **options):
    found = read(content if isinstance(content, str) else json.dumps(content), **options)
    return found.matrix, found.cone


@pytest.mark.parametrize(
    "objective",
    [
        "x^2 - 2*sqrt(2)*x*y + 2*y^2 + 1",
        "x^2 - 2*sqrt(5)*x*y + 5*y^2",
        "pi^2*x^2 - 2*pi*sqrt(7)*x*y + 7*y^2",
        "x^2 + (2 - sqrt(2)^2)*x^4",
        "x^2 + (sqrt(18) - sqrt(2) - sqrt(8))*x^3",
    ],
)
def test_a_rounded_root_does_not_make_a_bounded_problem_fall(objective):
    found = explorer.minimize(objective)
    assert "without end" not in found.summary and "checked exactly" not in found.summary


def test_a_problem_with_a_root_can_still_be_shown_to_fall():
    summary = explorer.minimize("x^2 - sqrt(2)*y").summary
    assert "without end" in summary and "rounded up and down" in summary
    assert "checked exactly" in explorer.minimize("x^2 - sqrt(9/4)*y").summary


@pytest.mark.parametrize("number", [2, 3, 5, 7])
def test_a_rounded_root_does_not_empty_a_set_of_one_point(number):
    for constraints in (
        [f"x^2 <= {number}", f"x >= sqrt({number})"],
        [f"x^2 >= {number}", f"0 <= x <= sqrt({number})"],
    ):
        assert explorer.minimize("x", constraints).status != "infeasible"
    moments = f"1 0 {number} 0 {number**2}"
    found = explorer.find_measure(*loaded(moments), constraints=f"x^2 = sqrt({number})^2")
    assert found.verdict != "no-measure"


def test_a_proof_on_a_set_with_a_root_says_that_it_was_rounded():
    found = explorer.find_measure(*loaded("1 0 4 0 16"), constraints="x <= sqrt(2)")
    assert found.verdict == "no-measure" and "exact" not in found.summary
    assert "rounded up, down" in found.summary


def test_a_pencil_with_a_root_gets_no_exact_face():
    body = explorer.Spectrahedron("[[1, sqrt(2)*x], [sqrt(2)*x, 1]]")
    with pytest.raises(explorer.InputError, match="rounded"):
        explorer.minimal_face(body.matrix([0]), body.cone, exact=True)


@pytest.mark.parametrize(
    ("objective", "constraints", "start", "minimiser"),
    [
        ("(x - 1)^12 + (y - 2)^2", (), (1.02, 2), (1, 2)),
        ("(x + 3)^6 + (y - x)^4", (), (-3.004, -3.001), (-3, -3)),
        ("(x - 1)^8 + y", "y >= 0.5", (1.01, 0.5), (1, 0.5)),
        ("x + y", "x^2 + y^2 <= 2", (-1.0001, -0.9999), (-1, -1)),
    ],
)
def test_the_errors_of_a_polished_point_reach_the_minimiser(
    objective, constraints, start, minimiser
):
    cone = explorer.MomentCone(n=2, d=6)
    found = explorer.extract(
        cone.matrix([start]), cone, objective=objective, constraints=constraints
    )
    assert found.optimal and (np.abs(found.points[0] - minimiser) <= found.errors).all()
    assert found.digits >= 9


def test_a_tight_relaxation_whose_points_are_not_found_is_not_called_loose():
    cone = explorer.MomentCone(n=1, d=1)
    tight = explorer.extract(cone.matrix([-1, 1]), cone, objective="-x^2", constraints="x^2 = 1")
    assert not tight.optimal and "may well be tight" in tight.summary
    loose = explorer.extract(np.diag([1, 4]), cone, objective="-x^2", constraints="x^2 = 1")
    assert not loose.optimal and "may be loose" in loose.summary


@pytest.mark.parametrize("top", [3, 5])
def test_no_list_of_two_or_three_whole_points_is_called_indefinite(top):
    exponents, grid = forms(2, top).exponents[:, 1:], list(product((-1, 0, 2), (0, 1)))
    for points in (*combinations(grid, 2), *list(combinations(grid, 3))[::3]):
        moments = (np.array(points)[:, None] ** exponents).prod(axis=2).sum(axis=0)
        content = {"exponents": exponents.tolist(), "moments": moments.tolist()}
        found = explorer.extract(*loaded(content))
        assert "semidefinite" not in found.summary, points
        if len(found.points):
            matched = found.weights @ (found.points[:, None] ** exponents).prod(axis=2)
            np.testing.assert_allclose(matched, moments, atol=1e-7)


@pytest.mark.parametrize(("trials", "chance"), [(2, 0.2), (2, 0.6), (3, 0.4)])
def test_a_tolerance_overrules_the_digits_of_a_binomials_moments(trials, chance):
    counts = np.arange(trials + 1)
    weights = [comb(trials, k) * chance**k * (1 - chance) ** (trials - k) for k in counts]
    text = " ".join(f"{weights @ counts**j:.10g}" for j in range(2 * trials + 5))
    exact = explorer.extract(*loaded(text), tolerance=1e-12)
    assert exact.verdict == "unique"
    np.testing.assert_allclose(np.sort(exact.points[:, 0]), counts, atol=1e-8)
    unsure = explorer.extract(*loaded(text))
    assert "other measures have" not in unsure.summary
    assert unsure.verdict == "unique" or "taken as rounded" in unsure.summary


@pytest.mark.parametrize("mark", [",", ";", "\t"])
@pytest.mark.parametrize("values", [[""] * 5, ["1", "", "2", "", "5"]])
def test_a_table_with_empty_moments_is_refused(mark, values):
    rows = [f"degree{mark}moment", *(f"{k}{mark}{value}" for k, value in enumerate(values))]
    with pytest.raises(explorer.InputError, match="empty"):
        loaded("\n".join(rows))


def test_a_matrix_of_rank_one_with_no_mass_is_told_so():
    direction = np.array([0, 0.6, 0.8])
    content = {"matrix": np.outer(direction, direction).tolist(), "monomials": ["w1", "w2", "w3"]}
    found = read(json.dumps(content))
    assert "'w1', was taken as 1" in found.warning and "label them" not in found.warning
    assert "at infinity" in explorer.extract(found.matrix, found.cone).summary


@pytest.mark.parametrize(
    ("text", "reading"),
    [
        ("min x+y s.t.\n1. x>=1\n2. y>=2", "minimise x + y subject to x >= 1, y >= 2"),
        ("x+y s.t. (1) x>=1; (2) -y<=2", "minimise x + y subject to x >= 1, -y <= 2"),
        ("x+y s.t. 1) 0<=x; 2) 3y>=2", "minimise x + y subject to 0 <= x, 3*y >= 2"),
        ("1. x + y s.t. 2. y >= 2", "minimise x + y subject to 2*y >= 2"),
        ("x s.t. 1. - x >= 0", "minimise x subject to -x + 1 >= 0"),
        ("x^2+-2*x", "minimise x^2 - 2*x"),
        ("argmax -x^2+1", "maximise -x^2 + 1"),
        (r"\arg\min_{x} x^2", "minimise x^2"),
        ("arg max -x^2", "maximise -x^2"),
    ],
)
def test_labels_and_goals_are_read_as_meant(text, reading):
    assert read_problem(text).reading == reading


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("x + y s.t. x >= 1; 2. y >= 2", "label or a factor"),
        ("x + y s.t. (3) x >= 1; (4) y >= 2", "label or a factor"),
        ("x s.t. x = +-1", "±"),
        ("x s.t. x = 1 +- 0.1", "±"),
        ("x s.t. x = ±1", "±"),
        ("sup -x^2 + 1", "'sup' is not understood"),
        ("maximum -x^2", "'maximum' is not understood"),
    ],
)
def test_text_with_two_readings_is_refused(text, cause):
    with pytest.raises(explorer.InputError, match=cause):
        read_problem(text)


def test_a_lists_columns_name_its_variables():
    rows = [f"{j},{i},{2**i * 3**j}" for i, j in forms(2, 2).exponents[:, 1:].tolist()]
    found = explorer.extract(*loaded("\n".join(["b,a,moment", *rows])))
    assert found.variables == ("a", "b")
    np.testing.assert_allclose(found.points, [[2, 3]])


def rank_one(values, labels):
    return {"matrix": np.outer(values, values).tolist(), "monomials": labels}


@pytest.mark.parametrize("one", ["h", "x0"])
def test_a_homogenising_variable_is_set_to_one_and_named(one):
    whole = rank_one([6, 2, 4], ["b", one, "a"])
    blocks = {"blocks": [rank_one([1, 2], [one, "a"]), rank_one([3, 1, 2], ["b", one, "a"])]}
    for content in (whole, blocks):
        found = explorer.extract(*loaded(content))
        assert found.variables == ("a", "b") and f"{one} is set to 1" in found.summary
        np.testing.assert_allclose(found.points, [[2, 3]])


@pytest.mark.parametrize("names", [("r0_0", "r0_1"), ("R[1,1]", "R[1,2]"), ("p_x", "p_y")])
def test_a_file_takes_the_names_that_a_problem_does(names):
    first, second = names
    labels = ["1", second, first, f"{first}^2", f"{first}*{second}"]
    matrix, cone = loaded(rank_one([1, 3, 2, 4, 6], labels))
    found = explorer.extract(matrix, cone, objective=f"({first} - 2)^2 + ({second} - 3)^2")
    assert found.optimal
    np.testing.assert_allclose(found.points, [[2, 3]])


@pytest.mark.parametrize(
    ("text", "options", "n", "second"),
    [
        ("(1; 0, 0; 1/3, 0, 1/3)", {}, 2, 1 / 3),
        ("1; 0, 0; 1/3, 0, 1/3; 0, 0, 0, 0; 1/5, 0, 1/9, 0, 1/5", {"n": 2}, 2, 1 / 3),
        ("y = (1; 0 0 0; 2 0 0 2 0 2)", {}, 3, 2),
        ("1\n0 0 0\n2 0 0 2 0 2", {}, 3, 2),
        ("(1; 0; 1/3)", {}, 1, 1 / 3),
        ("[1 // 1, 0 // 1, 3 // 8]", {}, 1, 3 / 8),
        ('{"moments": [1, 0, "3 // 8"]}', {}, 1, 3 / 8),
        ('{"points": [[2]], "d": "1"}', {}, 1, 4),
    ],
)
def test_lists_as_papers_and_julia_print_them(text, options, n, second):
    matrix, cone = loaded(text, **options)
    assert (cone.n, matrix[0, 0], matrix[1, 1]) == (n, 1, second)


def test_words_are_pointed_to_and_missing_relations_are_named():
    chsh = explorer.example("chsh")
    rows = [0, 1, 2, 3, 4, 9, 10, 11, 12]
    matrix, labels = chsh.matrix[np.ix_(rows, rows)], [chsh.cone.labels[j] for j in rows]
    with pytest.raises(explorer.InputError, match="do not commute"):
        loaded({"matrix": chsh.matrix.tolist(), "monomials": chsh.cone.labels})
    with pytest.raises(explorer.InputError, match="do not commute"):
        explorer.extract(*loaded({"matrix": matrix.tolist(), "monomials": labels}))
    assert "No relations" in explorer.extract_operators(matrix, explorer.WordCone(labels)).summary
    assert "No relations" not in explorer.extract_operators(chsh.matrix, chsh.cone).summary
