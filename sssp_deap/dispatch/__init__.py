"""Deciding as the day goes: episodes, and the rules that are evolved for them."""
