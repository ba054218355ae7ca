"""Each command's options and text. `_cli` and `_batch` both work from these declarations."""
