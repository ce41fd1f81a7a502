"""Sample and model -> Fit."""
