"""The place for untrusted search for proofs of symbolic claims. Internal; no command uses it yet."""
