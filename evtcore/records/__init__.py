"""File -> Record: decoding, layouts, dates and agency formats."""
