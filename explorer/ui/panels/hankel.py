"""A small moment matrix as a table in which pointing at an entry lights its equals."""

from explorer.algebra.printing import monomial_labels
from explorer.geometry.cones.moments import MomentCone
from explorer.numerics.symmetric import Array, triangle


def hankel_html(matrix: Array, cone: MomentCone) -> str:
    """A moment matrix as a table, in which the entries of one moment share a CSS class."""
    labels, moments, exponents = cone.labels, cone.products, cone.monomials

    def cell(i: int, j: int) -> str:
        (name,) = monomial_labels(exponents[[i]] + exponents[[j]])
        value = f"{round(matrix[i, j], 2) + 0:.2f}".replace("-", "−")
        return f'<td class="m{moments[i, j]}" tabindex="-1">{value}<small>{name}</small></td>'

    rows = "".join(
        f"<tr><th>{label}</th>{''.join(cell(i, j) for j in range(cone.size))}</tr>"
        for i, label in enumerate(labels)
    )
    lit = ",".join(f".hankel:has(.m{m}:is(:hover, :focus)) .m{m}" for m in range(cone.dimension))
    entries = triangle(cone.size)
    head = "".join(f"<th>{label}</th>" for label in labels)
    return (
        f"<style>{lit} {{ background: var(--accent); color: var(--card); }}</style>"
        '<div class="heading"><b>The moment matrix X</b></div>'
        f'<table class="hankel"><tr><td></td>{head}</tr>{rows}</table>'
        f'<p class="help">On and above the diagonal, {entries} entries hold {cone.dimension} '
        f"moments. That makes m = {entries} − {cone.dimension} = "
        f"{cone.constraint_count} equations.</p>"
    )
