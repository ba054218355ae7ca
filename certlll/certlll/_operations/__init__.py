"""The public functions, such as `analyze`, `solve` and `verify`, each with the class of its result."""
