"""`python -m scintatlas`."""

import sys

from scintatlas.cli.main import main

sys.exit(main())
