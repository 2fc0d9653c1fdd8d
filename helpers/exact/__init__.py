"""Algebra without rounding: polynomials, ideals, roots, elimination and Hurwitz minors."""
