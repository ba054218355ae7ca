"""Untrusted search for proofs and counterexamples, and the library of claim files. Internal."""
