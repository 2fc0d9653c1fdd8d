"""What goes into a run and what comes out: typed values, text and folders of results."""
