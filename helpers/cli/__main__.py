"""`python -m helpers.cli`, for where the `predprey` script is not on the path."""

import sys

from helpers.cli import main

sys.exit(main())
