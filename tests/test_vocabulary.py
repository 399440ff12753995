import ast
from collections import defaultdict
from pathlib import Path

import hydromon


def test_no_two_classes_share_a_name():
    package = Path(hydromon.__file__).parent
    # The API's rows are named in its OpenAPI description, after the things that they carry.
    paths = set(package.rglob("*.py")) - {package / "web" / "api" / "rows.py"}
    homes = defaultdict(list)
    for path in paths:
        for node in ast.parse(path.read_bytes()).body:
            if isinstance(node, ast.ClassDef) and not node.name.startswith("_"):
                homes[node.name].append(path.name)
    assert {name: files for name, files in homes.items() if len(files) > 1} == {}
