"""The keywords of a tweet."""

import html
import re
import sys
import unicodedata
from functools import cache, lru_cache

_R_ESCAPE = re.compile(r"<U\+([0-9A-Fa-f]{4,8})>")  # how R saves what the code page lacks
_NOT_PROSE = re.compile(
    r"""
    </?[a-z][a-z0-9]*(?:\s+[\w-]+=[^<>]*)?\s*/?>     # an HTML tag
    | https?:\S* | \bwww\.\S+ | \b(?:[a-z0-9-]+\.)+[a-z]{2,}/\S*   # a link
    | @\w+                                           # a mention
    """,
    re.VERBOSE,
)
_WORD = re.compile(r"[^\W_]+(?:'[^\W_]+)*")
# Some tables have lost their apostrophes, so contractions are listed without them.
_MORE_STOP_WORDS = """
    arent cant couldnt did didnt does doesnt dont hasnt havent heres hes im isnt ive just rt said say says shes
    shouldnt thats theres theyre theyve wasnt werent weve whats wont wouldnt youll youre youve
"""
# scikit-learn's list has a few words that carry news.
_NOT_STOP_WORDS = "bill computer cry fire interest mill mine system"
_CLITIC = re.compile(r"'(?:s|d|ll|m|re|ve)$")


def keywords(text: str) -> tuple[str, ...]:
    """The sorted words in lower case, with repeats, without links, markup, mentions, bare numbers and stop words."""
    text = html.unescape(html.unescape(_R_ESCAPE.sub(_character, text)))  # exports are often escaped twice
    text = _NOT_PROSE.sub(" ", unicodedata.normalize("NFKC", text).casefold().replace("’", "'"))
    return tuple(sorted(filter(None, map(_keyword, _WORD.findall(text)))))


@lru_cache(maxsize=2**16)
def _keyword(word: str) -> str:
    word = _CLITIC.sub("", word).replace("'", "")
    return word if len(word) > 1 and not word.isdigit() and word not in _stop_words() else ""


def _character(escape: re.Match[str]) -> str:
    code = int(escape[1], 16)
    return chr(code) if code <= sys.maxunicode else " "


@cache
def _stop_words() -> frozenset[str]:
    from sklearn.feature_extraction.text import ENGLISH_STOP_WORDS

    return ENGLISH_STOP_WORDS.union(_MORE_STOP_WORDS.split()).difference(_NOT_STOP_WORDS.split())
