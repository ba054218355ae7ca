"""The version of certlll."""

VERSION = "0.1.0"
