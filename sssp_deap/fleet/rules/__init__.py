"""An `Instance`, and the rules that its plans must keep."""
