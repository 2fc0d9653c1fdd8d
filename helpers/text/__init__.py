"""Numbers, formulas and verdicts, as Markdown and LaTeX."""
