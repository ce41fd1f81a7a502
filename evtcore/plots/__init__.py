"""Tables -> Plotly figures. Computes no statistics."""
