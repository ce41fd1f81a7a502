"""What composes the layers below: a fit with its cautions, the first answer."""
