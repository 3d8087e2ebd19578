"""Runs a function in another process, within a time limit. Knows no election."""
