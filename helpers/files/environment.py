"""The variables through which the command tells a kernel what is no parameter of the notebook."""

AUDIT = "PREDPREY_AUDIT"  # the file that it has sent along with the notebook
NO_FIGURES = "PREDPREY_NO_FIGURES"  # not empty if nothing is to be drawn
