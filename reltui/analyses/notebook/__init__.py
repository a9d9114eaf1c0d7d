"""Every command as one Python function, `reltui.analyse`."""
