import re
from pathlib import Path

import pytest

PAGE = (Path(__file__).parents[2] / "docs" / "library.md").read_text(encoding="utf-8")


@pytest.mark.parametrize(
    "example", re.findall(r"```python\n(.*?)```", PAGE, re.DOTALL), ids=["solve", "replan", "stop"]
)
def test_the_librarys_examples_run(example):
    names = {}
    exec(example, names)
    assert names["result"].schedule.segments
