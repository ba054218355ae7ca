"""The families by their definitions: bad events are listed, and objects are tested against each."""

from itertools import combinations, product

import networkx as nx


def _paths(graph):
    """Each simple path of two or more vertices, in one direction."""
    for start, end in combinations(graph, 2):
        yield from nx.all_simple_paths(graph, start, end)


def variables_of(kind, graph):
    """What gets a color, in the order of a certificate. The vertices are 0, 1, and so on."""
    return sorted(tuple(sorted(edge)) for edge in graph.edges) if "edge" in kind else sorted(graph)


def bad_events(kind, graph):
    """Each event is a list of groups of positions. It occurs if every group has only one color."""
    if kind == "nonrepetitive":
        halves = ((path, len(path) // 2) for path in _paths(graph) if len(path) % 2 == 0)
        return [list(zip(path[:half], path[half:], strict=True)) for path, half in halves]
    if kind == "acyclic-edge-coloring":
        edges = variables_of(kind, graph)
        events = [[(i, j)] for i, j in combinations(range(len(edges)), 2) if set(edges[i]) & set(edges[j])]
        for cycle in nx.simple_cycles(graph):
            around = [edges.index(tuple(sorted(pair))) for pair in nx.utils.pairwise(cycle, cyclic=True)]
            if len(cycle) % 2 == 0:
                events.append([around[::2], around[1::2]])
        return events
    events = [[edge] for edge in graph.edges]
    if kind == "star-coloring":
        events += [[path[::2], path[1::2]] for path in _paths(graph) if len(path) == 4]
    return events


def avoids(events, color):
    return not any(all(len({color[i] for i in group}) == 1 for group in event) for event in events)


def count_colorings(kind, graph, colors):
    """Each pattern of equal colors is tested once, and counts for all ways to name its colors."""
    events = bad_events(kind, graph)
    patterns = [((), 1)]
    for _ in variables_of(kind, graph):
        patterns = [
            ((*pattern, color), ways * (1 if color in pattern else colors - color))
            for pattern, ways in patterns
            for color in range(min(colors, len(set(pattern)) + 1))
        ]
    return sum(ways for pattern, ways in patterns if avoids(events, pattern))


def covers(array, strength, symbols):
    tuples = set(product(range(symbols), repeat=strength))
    columns = list(zip(*array, strict=True))
    return all(set(zip(*chosen, strict=True)) == tuples for chosen in combinations(columns, strength))
