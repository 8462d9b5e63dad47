"""Online scheduling: episodes that are decided step by step, and dispatching rules for them."""
