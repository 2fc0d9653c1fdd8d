"""Algebra without rounding: polynomials, ideals, roots, elimination and Hurwitz minors.

`formulas` and `cancelling` prepare the parts of a rate that are no quotients of polynomials.
"""
