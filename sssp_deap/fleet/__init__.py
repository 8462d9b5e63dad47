"""Choosing among more requests than fit."""
