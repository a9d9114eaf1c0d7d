"""Typed text and users' files, turned into the computation's input types."""
