"""The moves of the search, a file to each. A move offers attempts on a goal, and `prover` decides their order."""
