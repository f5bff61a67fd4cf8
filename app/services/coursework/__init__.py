"""Assignments for a group, students' work on them, and what they submit."""
