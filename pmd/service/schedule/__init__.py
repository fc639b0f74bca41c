"""When the nightly run is due, and which day it plans."""
