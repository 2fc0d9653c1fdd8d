"""The engine under the models: polynomials, roots, Hurwitz minors and the solver's coordinates."""
