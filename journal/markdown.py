"""Staff's Markdown as HTML. Raw HTML stays text, and nothing in it can load anything."""

import re

from markdown_it import MarkdownIt
from mdit_py_plugins.subscript import sub_plugin
from mdit_py_plugins.superscript import superscript_plugin

# Struck-out text would read as a redline, and a picture would be fetched from elsewhere.
_PARSER = (
    MarkdownIt("commonmark", {"html": False})
    .enable("table")
    .disable(["image", "code"])
    .use(sub_plugin)
    .use(superscript_plugin)
)
#: Finds the blocks only, which takes a fraction of the time.
_BLOCK_PARSER = (
    MarkdownIt("commonmark", {"html": False}).enable("table").disable(["code", "inline", "text_join"])
)
#: "(2)" or "b)" at the start of a line begins a paragraph, even without a blank line before it.
_NUMBERED = re.compile(r"^( *(?:\(\d+[a-z]?\)|[a-z]{1,2}\)) )", re.MULTILINE)


def overlong_rows(source: str) -> list[str]:
    """The table rows with more cells than their header. Markdown would drop the surplus."""
    text = _NUMBERED.sub(r"\n\1", source)
    found = []
    width = 0
    lines = re.split(r"\r\n?|\n", text)
    for token in _BLOCK_PARSER.parse(text):
        if token.type == "table_open":
            width = 0
        elif token.type == "tr_open" and token.map:
            row = lines[token.map[0]].lstrip("> ").strip()
            cells = re.split(r"(?<!\\)\|", row.removeprefix("|").removesuffix("|"))
            width = width or len(cells)
            if "".join(cells[width:]).strip():
                found.append(row)
    return found


def to_html(source: str, below_level: int = 3) -> str:
    """Headings are moved below `below_level`, where the notice's own title stands."""
    tokens = _PARSER.parse(_NUMBERED.sub(r"\n\1", source))
    top = min((int(token.tag[1]) for token in tokens if token.type == "heading_open"), default=1)
    for token in tokens:
        if token.type in ("heading_open", "heading_close"):
            token.tag = f"h{min(6, int(token.tag[1]) - top + below_level + 1)}"
        # Markdown would count the items itself, but a legal text keeps the numbers it was given.
        if token.type == "list_item_open" and token.info:
            token.attrs["data-number"] = token.info + token.markup
        # A class, because the content security policy allows no style attribute.
        if style := token.attrs.pop("style", None):
            token.attrs["class"] = str(style).removeprefix("text-align:")
    return _PARSER.renderer.render(tokens, _PARSER.options, {})
