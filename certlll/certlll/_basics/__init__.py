"""What every other part uses: checks on arguments, output files, warnings and progress."""
