"""Manage a group's assignments, the students' work on them, and what they submit."""
