"""Finds the files that can change compiled code. numba itself notices only a kernel's own file."""

import ast
import re
from collections import defaultdict
from collections.abc import Container, Iterable, Iterator
from importlib.util import resolve_name
from pathlib import Path

_DECORATOR = r"[\w.]*\b(kernel|subroutine|inline)\b"
_HAS_COMPILED_CODE = re.compile(rf"^\s*@{_DECORATOR}".encode(), re.MULTILINE)
# What stands for a name where a module is used as a whole, and for what it does on being imported.
_ALL, _ON_IMPORT = "*", ""

Use = tuple[str, str]  # a module, and a name in it


def compiled_sources(package: Path) -> dict[Path, bytes]:
    """The files with compiled functions, and all from which these take a name, however indirectly.

    Whatever such a file does on import counts too, as it may fill a table. The files are read from the disk,
    so it does not matter which of them have been imported.
    """
    files = {_module_name(path, package): path for path in package.rglob("*.py") if path.is_file()}
    texts = {module: path.read_bytes() for module, path in files.items()}
    uses: dict[str, dict[str, set[Use]]] = {}
    waiting = {(module, _ON_IMPORT) for module, text in texts.items() if _HAS_COMPILED_CODE.search(text)}
    followed: set[Use] = set()
    while waiting:
        followed.add(use := waiting.pop())
        module, name = use
        if module not in files:
            continue
        if module not in uses:
            home = module if files[module].stem == "__init__" else module.rpartition(".")[0]
            uses[module] = _uses_by_name(ast.parse(texts[module]), module, home, files)
        own = uses[module]
        waiting |= own[_ON_IMPORT].union(*(own.values() if name == _ALL else [own.get(name, ())])) - followed
    return {files[module]: texts[module] for module in sorted(uses)}


def _module_name(path: Path, package: Path) -> str:
    return ".".join(path.relative_to(package.parent).with_suffix("").parts).removesuffix(".__init__")


def _uses_by_name(tree: ast.Module, module: str, home: str, modules: Container[str]) -> dict[str, set[Use]]:
    """What each name of a module is made from. `home` is the package in which a relative import starts."""
    uses: dict[str, set[Use]] = defaultdict(set)
    for statement in tree.body:
        nodes, name = list(ast.walk(statement)), _ON_IMPORT
        if isinstance(statement, ast.FunctionDef | ast.ClassDef):
            name = statement.name
            if _is_compiled(nodes):
                uses[_ON_IMPORT].add((module, name))
        uses[name] |= {(module, node.id) for node in nodes if isinstance(node, ast.Name)}
        for bound, use in _imports(nodes, home, modules):
            uses[bound].add(use)
    return uses


def _is_compiled(nodes: Iterable[ast.AST]) -> bool:
    decorators = (each for node in nodes if isinstance(node, ast.FunctionDef) for each in node.decorator_list)
    return any(re.match(_DECORATOR, ast.unparse(decorator)) for decorator in decorators)


def _imports(nodes: Iterable[ast.AST], home: str, modules: Container[str]) -> Iterator[tuple[str, Use]]:
    """Each name that an import binds, with what it stands for."""
    for node in nodes:
        if isinstance(node, ast.Import):
            for alias in node.names:
                yield alias.asname or alias.name.partition(".")[0], (alias.name, _ALL)
        elif isinstance(node, ast.ImportFrom):
            origin = resolve_name("." * node.level + (node.module or ""), home)
            for alias in node.names:
                bound = _ON_IMPORT if alias.name == _ALL else alias.asname or alias.name
                yield bound, (origin, alias.name)
                if (submodule := f"{origin}.{alias.name}") in modules:
                    yield bound, (submodule, _ALL)
