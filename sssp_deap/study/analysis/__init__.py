"""From stored runs to conclusions, tables and figures. Start at `reporting.py`."""
