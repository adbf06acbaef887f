"""Lets a page link to files of the repository, which the built site does not hold."""

import logging
import re
from pathlib import Path
from typing import Any

log = logging.getLogger("mkdocs.hooks")


def on_page_markdown(markdown: str, page: Any, **_: Any) -> str:
    def as_text(link: re.Match[str]) -> str:
        if not (Path(page.file.abs_src_path).parent / link[2]).exists():
            log.warning("%s links to %s, which does not exist", page.file.src_uri, link[2])
        return link[1]

    return re.sub(r"\[([^\]]+)\]\((\.\./[^)#]*)[^)]*\)", as_text, markdown)
