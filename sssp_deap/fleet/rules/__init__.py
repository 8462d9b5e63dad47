"""What a fleet's problem is made of: windows, resources, links, and a fixed past."""
