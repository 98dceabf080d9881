"""Results as Markdown tables. In the manual, one follows each comment that names an experiment."""

import re


def number(value):
    """Two digits, or three from 1 to 10. A spread is its median, and then its range."""
    if isinstance(value, list):
        return "{} ({}\N{EN DASH}{})".format(*map(number, value))
    if isinstance(value, int):
        return f"{value:,}"
    if not isinstance(value, float):
        return value
    mantissa, exponent = f"{value:.1e}".split("e")
    if int(exponent) < -3:
        return f"{mantissa}e{int(exponent)}"
    if 0.995 <= value < 9.995:
        return f"{value:.2f}"
    return f"{float(f'{value:.1e}'):,.{max(0, 1 - int(exponent))}f}"


def markdown(rows):
    columns = list(dict.fromkeys(key for row in rows for key in row))
    lines = [columns, ["---"] * len(columns)]
    lines += [[number(row.get(key, "")) for key in columns] for row in rows]
    return "".join(f"| {' | '.join(cells)} |\n" for cells in lines)


def renewed(page, results):
    """The text of a page, with its tables made afresh."""

    def table(found):
        return f"<!-- {found[1]} -->\n{markdown(results[found[1]]['rows'])}"

    return re.sub(r"^<!-- (\w+) -->\n(\|.*\n)*", table, page, flags=re.MULTILINE)
