"""Tables, as the manual shows them."""

from benchmarks.publishing import print_header, print_row


def number(value):
    """Whole from 10 up, and to two digits below."""
    if isinstance(value, str):
        return value
    return f"{value:,.0f}" if abs(value) >= 10 else f"{value:.2g}"


def series(values):
    return " / ".join(map(number, values))


def print_table(title, header, rows):
    print(f"\n{title}:\n")
    print_header(*map(number, header))
    for row in rows:
        print_row(*map(number, row))
