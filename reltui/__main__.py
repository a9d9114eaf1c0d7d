import sys

from reltui.cli.main import main

sys.exit(main())
