"""A whole analysis: a record, its settings and its named fits."""
