"""The selector, the screen that serves every analysis, the manual and the dialogs."""
