"""One module for each kind of claim. Each `check` returns the statement that it proved, or raises."""
