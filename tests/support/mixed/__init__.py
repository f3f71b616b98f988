"""Seeded cases that mix every kind of pattern, measure, selection and limit."""
