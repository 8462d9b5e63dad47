"""One integer programme over starts, for all rules. It bounds small and middling instances."""
