import ast
import re
from pathlib import Path

import hydromon
from hydromon.pipeline.intake import settle as settling
from hydromon.quality.checking import TESTS
from hydromon.reports.translation import translator
from hydromon.web import messages
from hydromon.web.labels import Labels


def test_each_message_that_we_translate_is_still_worded_so_by_its_step():
    sources = set(Path(hydromon.__file__).parent.rglob("*.py")) - {Path(messages.__file__)}
    nodes = (node for path in sources for node in ast.walk(ast.parse(path.read_bytes())))
    written = "\n".join(str(node.value) for node in nodes if isinstance(node, ast.Constant))
    templates = (*messages.REFUSALS, *messages.CAUSES)
    phrases = {part.strip() for each in templates for part in re.split(r"%\(\w+\)s|[,;:]", each)}
    assert [phrase for phrase in phrases if phrase not in written] == []


def test_every_check_has_words_for_the_review_queue():
    label = Labels(translator("en"), None)
    names = [*TESTS, settling.DUPLICATE_MONTH, settling.FALSE_DAY, settling.RAW_ONLY]
    assert [name for name in names if label.test(name) == name] == []
