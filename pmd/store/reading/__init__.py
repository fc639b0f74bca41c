"""Reading runs back: connections, earlier plans, differences, and users' queries."""
