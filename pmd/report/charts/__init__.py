"""The page's charts. `plots` and `svg` draw them; the other files say what each shows."""
