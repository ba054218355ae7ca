"""Between an input and the solvers: what a search is given, and its evidence as claims."""
