"""Claims for all parameter values: expressions, their evaluation, and the rules of proof."""
