"""The paper's applications to graphs. A graph is a list of neighbor lists."""
