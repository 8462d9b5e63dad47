"""Reads and writes files.

`loading` and `schedule` are the ways in. They choose among the readers in `formats` (ours and the
usual ones) and `sets` (public benchmarks), which stand on `tables` and `text`.
"""
