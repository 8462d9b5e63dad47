"""A way to spoil a file."""


def with_line(text, number, line):
    lines = str(text).splitlines()
    lines[number - 1 : number] = [line]
    return "\n".join(lines)
