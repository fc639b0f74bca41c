"""The frame of the page: its template, styles and script. `sections` fills it."""
