"""The file formats of public sets of instances."""
