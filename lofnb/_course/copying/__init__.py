"""Copies of notebooks for readers, students and nbgrader, and their slips."""
