import pytest

from explorer.algebra.monomials import Forms


def test_products_that_share_a_key_are_not_taken_for_one_moment():
    rows = Forms(2, 2)
    assert rows.products.max() + 1 == 15
    rows = Forms(2, 2)
    rows.keys[1] = rows.keys[2]
    with pytest.raises(AssertionError, match="share a key"):
        _ = rows.products
