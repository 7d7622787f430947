"""`python -m bsnlp` is the `bsnlp` command."""

import sys

from bsnlp.cli.main import main

if __name__ == "__main__":
    sys.exit(main())
