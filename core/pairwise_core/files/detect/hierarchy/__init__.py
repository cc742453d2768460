"""Which tables lie under which criterion, and whose they are."""
