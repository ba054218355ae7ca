"""Results for the eye: the HTML report, and tables in notebooks."""
