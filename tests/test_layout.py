import ast

from tests.support import ROOT

STAGES = """caching errors limits progress arithmetic networks reading spelling manuscripts rules chain
methods measures formulas curves sweeps notation reports formats verification jsq api cli"""
METHODS = ("cramer", "matrix_geometric")


def imports():
    package = ROOT / "symbolic_jsq"
    for path in package.rglob("*.py"):
        source = path.relative_to(package).with_suffix("").parts
        for node in ast.walk(ast.parse(path.read_text("utf-8"))):
            if isinstance(node, ast.ImportFrom) and node.module.startswith("symbolic_jsq.") and source[0][0] != "_":
                yield source, tuple(node.module.split(".")[1:])


def test_imports_point_only_backwards():
    rank = STAGES.split().index
    assert [(source, target) for source, target in imports() if rank(target[0]) > rank(source[0])] == []


def test_the_methods_share_nothing_of_each_other():
    pairs = [
        (source[1], target[1]) for source, target in imports() if source[0] == target[0] == "methods" and target[1:]
    ]
    assert pairs and [pair for pair in pairs if pair[0] != pair[1] and set(pair) <= set(METHODS)] == []
