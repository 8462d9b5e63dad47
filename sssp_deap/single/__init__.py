"""The paper's problem: timing one pass whose targets all fit."""
