"""Record -> Sample: blocks, peaks and clusters."""
