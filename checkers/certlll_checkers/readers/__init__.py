"""One reader for each file format. Every part of certlll reads through these."""
