"""Life data in groups, and failure modes as competing risks."""
