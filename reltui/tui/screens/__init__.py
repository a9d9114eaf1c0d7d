"""The selector, the workbench that serves every analysis, the manual and the dialogs."""
