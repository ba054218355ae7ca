"""The paper's parallel algorithm: automata, a small distribution that fools them, and a maximal independent set."""
