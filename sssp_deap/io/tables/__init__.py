"""Tables as people save them: finding the header, and reading its columns and cells."""
