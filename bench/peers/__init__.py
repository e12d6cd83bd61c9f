"""The programs that roadnet is timed beside and checked against."""
