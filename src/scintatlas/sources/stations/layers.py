"""Which sheet or layer of a file holds the stations."""

from scintatlas.errors import InputError, listed, shown, suggest


def choose_layer(label: str, word: str, names: list[str], likely: list[str], wanted: str | None) -> str:
    """`wanted`, or else the only one of `names` that is `likely`."""
    if wanted is not None:
        for name in sorted(names, key=lambda name: name != wanted):
            if name.strip().casefold() == wanted.strip().casefold():
                return name
        raise InputError(
            f"{label}: stations.layer {shown(wanted)} is no {word} there; {suggest(wanted, names)}"
        )
    if len(likely) > 1:
        raise InputError(
            f"{label}: the {word}s {listed(map(shown, likely))} could each be the list; set stations.layer"
        )
    if not names:
        raise InputError(f"{label}: holds no {word}; is it a station list?")
    return (likely or names)[0]
