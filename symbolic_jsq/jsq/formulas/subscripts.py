"""Sets of queues as the subscripts of a name, which are the same for all that symmetry makes equal."""

from symbolic_jsq.jsq.model.classes import Classes

LISTED_QUEUES = 4  # beyond this, a subscript counts the queues of each class instead of listing them


def subscripts(classes: Classes, sets: tuple[int, ...]) -> list[str]:
    if len(classes.of) > LISTED_QUEUES:
        separator = "x" if max(classes.counts) > 9 else ""
        return [separator.join(map(str, classes.numbers(group))) for group in sets]
    labels: dict[int, int] = {}
    for members in classes.members:  # those that the earlier sets hold come first
        labels.update(zip(sorted(members, key=lambda queue: [not group >> queue & 1 for group in sets]), members))
    return ["".join(sorted(str(new + 1) for old, new in labels.items() if group >> old & 1)) for group in sets]
