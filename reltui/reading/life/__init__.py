"""Life data: failures and suspensions."""
