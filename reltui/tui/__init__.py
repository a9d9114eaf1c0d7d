"""The terminal app."""

import os

# Textual reads this as it is imported. Nothing here animates, so it only sets how long a repaint waits.
os.environ.setdefault("TEXTUAL_FPS", "500")
