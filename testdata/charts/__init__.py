"""Charts as plain data. Plotly draws them on pages, and `paper` draws them for reports."""
