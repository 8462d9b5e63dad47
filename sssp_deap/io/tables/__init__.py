"""Reads tables as people save them. A table goes through this folder in five steps.

1. A caller declares the fields that it wants as a `TableKind` (`kinds`), and calls `read_table`.
2. `opening` tells the file's format. That format's module (`delimited`, `workbook`, `json_files`,
   `kml`, `gis` or `access_reports`) makes a `RawTable` of it: a header over rows of cells.
3. A `TableReader` (`reading`) matches headers to fields, by `headers` and the words in `spellings`.
4. The caller asks the reader for each row's values, which `numbers`, `dates` and `units` parse.
   A table of places also goes through `places` and `positions`.
5. `ambiguities` warns of what may have been misread, and `unused` names the columns left over.
   So all that the user wrote is either used or mentioned.
"""
