"""Monomials, polynomials and their variables: reading, arithmetic and printing."""
