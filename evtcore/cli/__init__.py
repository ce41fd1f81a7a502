"""The evtcore command."""
