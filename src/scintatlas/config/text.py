"""YAML text into plain data, strictly: nothing is guessed and nothing overwritten in silence."""

import codecs
import re
from pathlib import Path
from typing import Any

import yaml

from scintatlas.errors import InputError

MAX_BYTES = 1_000_000
MAX_DEPTH = 20
MAX_VALUES = 200_000  # after aliases are expanded

_MERGE = "tag:yaml.org,2002:merge"


class _Loader(yaml.SafeLoader):
    """YAML 1.2's scalars: `1e-2` is a number, `010` is ten, and `no` and `12:30` are text."""

    yaml_implicit_resolvers: dict[Any, Any] = {}
    depth = 0

    def compose_node(self, parent: Any, index: Any) -> Any:
        self.depth += 1
        if self.depth > MAX_DEPTH:
            raise _problem(f"nested more than {MAX_DEPTH} levels deep, the limit", self.get_mark())
        node = super().compose_node(parent, index)
        self.depth -= 1
        if isinstance(node, yaml.MappingNode):
            _keys_as_unique_text(node)
        return node


def _problem(message: str, mark: Any) -> yaml.MarkedYAMLError:
    return yaml.MarkedYAMLError(problem=message, problem_mark=mark)


def _keys_as_unique_text(node: yaml.MappingNode) -> None:
    seen: dict[str, int] = {}
    for key, _ in node.value:
        if not isinstance(key, yaml.ScalarNode):
            raise _problem("a key must be a plain name", key.start_mark)
        if key.value in seen:
            raise _problem(
                f"duplicate key '{key.value}', first on line {seen[key.value]}; keep one", key.start_mark
            )
        seen[key.value] = key.start_mark.line + 1
        if key.tag != _MERGE:
            key.tag = "tag:yaml.org,2002:str"


for _tag, _pattern in {
    "null": r"~|null|Null|NULL|",
    "bool": r"true|True|TRUE|false|False|FALSE",
    "int": r"[-+]?\d[\d_]{0,30}",
    "float": r"[-+]?(\d[\d_]*\.?\d*|\.\d+)([eE][-+]?\d+)?",
    "merge": "<<",
}.items():
    _Loader.add_implicit_resolver(f"tag:yaml.org,2002:{_tag}", re.compile(rf"({_pattern})\Z", re.ASCII), None)
_Loader.add_constructor("tag:yaml.org,2002:int", lambda _, node: int(node.value.replace("_", "")))


def _decode(path: Path) -> str:
    try:
        with path.open("rb") as file:
            raw = file.read(MAX_BYTES + 1)
    except OSError as error:
        raise InputError(
            f"{path}: {error.strerror}; name a config file, or make one with 'scintatlas init'"
        ) from None
    if len(raw) > MAX_BYTES:
        raise InputError(
            f"{path}: {path.stat().st_size:,} bytes, over the limit of {MAX_BYTES:,}; is it a config?"
        )
    encoding = "utf-8-sig"
    if raw.startswith((codecs.BOM_UTF32_LE, codecs.BOM_UTF32_BE)):
        encoding = "utf-32"
    elif raw.startswith((codecs.BOM_UTF16_LE, codecs.BOM_UTF16_BE)):
        encoding = "utf-16"
    elif b"\0" in raw[:2]:
        encoding = "utf-16-le" if raw[0] else "utf-16-be"
    text = raw.decode(encoding, errors="replace")
    # A legacy code page does no harm in comments; elsewhere we could only guess at it.
    for number, line in enumerate(text.splitlines(), 1):
        if "\ufffd" in re.split(r"(?:^|\s)#", line)[0]:
            raise InputError(f"{path}, line {number}: the text is not UTF-8; save the file as UTF-8")
    # Text pasted from a web page has no-break spaces, which YAML does not take for spaces.
    return re.sub(r"(?m)(?:^|(?<=[:,-]))[ \xa0]+", lambda run: " " * len(run[0]), text)


def _check_expansion(root: yaml.Node) -> None:
    pending, count = [root], 0
    while pending:
        node = pending.pop()
        if isinstance(node.value, list):
            children = [item[1] if isinstance(item, tuple) else item for item in node.value]
            count += len(children)
            pending += children
        if count > MAX_VALUES:
            raise _problem(
                f"over {MAX_VALUES:,} values once aliases are expanded, the limit", root.start_mark
            )


def _line_numbers(node: yaml.Node, path: tuple[str, ...] = ()) -> dict[tuple[str, ...], int]:
    lines = {}
    for key, value in node.value if isinstance(node, yaml.MappingNode) and len(path) < MAX_DEPTH else ():
        lines[(*path, key.value)] = key.start_mark.line + 1
        lines |= _line_numbers(value, (*path, key.value))
    return lines


def read_yaml(path: Path) -> tuple[Any, dict[tuple[str, ...], int]]:
    """The file's data, and the line on which each key stands."""
    return _parse(_decode(path), path)


def parse_value(text: str, *, origin: str) -> Any:
    """A value typed on the command line, as the config would read it."""
    return _parse(text, origin)[0] if text.strip() else None


def _parse(text: str, path: Path | str) -> tuple[Any, dict[tuple[str, ...], int]]:
    try:
        loader = _Loader(text)
        root = loader.get_single_node()
        if root is None:
            return {}, {}
        _check_expansion(root)
        return loader.construct_document(root), _line_numbers(root)
    except yaml.MarkedYAMLError as error:
        line = f", line {error.problem_mark.line + 1}" if error.problem_mark else ""
        fix = "; indent with spaces, not tabs" if r"'\t'" in str(error.problem) else ""
        cause = ", ".join(filter(None, [error.context, error.problem]))
        raise InputError(f"{path}{line}: {cause}{fix}") from None
    except yaml.YAMLError:
        raise InputError(f"{path}: holds control characters, so is not YAML text; is it a config?") from None
