"""An answer as one HTML file, which loads nothing else."""

import base64
import io
import warnings
from collections.abc import Mapping, Sequence

import jinja2
import matplotlib as mpl
from matplotlib.figure import Figure

from barrier.report.picture import Picture
from barrier.report.plot import PANEL_INCHES, panels

_MOST_ROWS = 500
_PAGE = """\
<!doctype html>
<html lang="en">
<meta charset="utf-8">
<meta name="viewport" content="width=device-width, initial-scale=1">
<meta http-equiv="Content-Security-Policy" content="default-src 'none'; img-src data:; style-src 'unsafe-inline'">
<title>{{ title }}</title>
<style>
  body { font: 15px/1.5 system-ui, sans-serif; color: #222; background: #fff; max-width: 80rem; margin: auto;
         padding: 1rem; overflow-wrap: anywhere }
  h1 { font-size: 1.5rem } h2 { font-size: 1.15rem; margin-top: 2rem }
  .panels { display: grid; gap: 1rem; grid-template-columns: repeat(auto-fit, minmax(min(20rem, 100%), 1fr));
            margin-top: 1.5rem }
  img { width: 100%; max-width: 32rem }
  table { border-collapse: collapse; font-variant-numeric: tabular-nums }
  th, td { text-align: left; vertical-align: top; padding: .2rem 1rem .2rem 0 }
  th { overflow-wrap: break-word; min-width: 3rem }
  .picks { overflow-x: auto } .picks td { border-top: 1px solid #e6e6e6; overflow-wrap: break-word }
</style>
{% macro pairs(rows) -%}
<table>{% for name, text in rows %}<tr><th scope="row">{{ name }}<td>{{ text }}{% endfor %}</table>
{%- endmacro -%}
<h1>{{ title }}</h1>
{{ pairs(facts) }}
<div class="panels">
{%- for description, image in images %}
<img alt="{{ description }}" src="data:image/svg+xml;base64,{{ image }}">
{%- endfor %}
</div>
{% if notes %}<h2>Notes</h2><ul>{% for note in notes %}<li>{{ note }}{% endfor %}</ul>{% endif %}
<h2>The picks</h2>
<div class="picks"><table>
<tr>{% for name in header %}<th scope="col">{{ name }}{% endfor %}
{%- for row in rows %}
<tr>{% for cell in row %}<td>{{ cell }}{% endfor %}
{%- endfor %}
</table></div>
{% if more %}<p>There are {{ "{:,}".format(more) }} more picks.{% endif %}
{% for heading, entries in sections.items() if entries %}<h2>{{ heading }}</h2>{{ pairs(entries) }}
{% endfor -%}
</html>
"""


def page(
    picture: Picture,
    title: str,
    facts: Sequence[tuple[str, str]],
    notes: Sequence[str],
    picks: Mapping[str, Sequence[str]],
    sections: Mapping[str, Sequence[tuple[str, str]]],
) -> str:
    """The page, in which every text is escaped. `picks` holds the columns of a table, and `sections` follow it."""
    images = []
    for description, paint in panels(picture).items():
        figure = Figure(figsize=PANEL_INCHES, layout="constrained")
        paint(figure.subplots(), picture)
        images.append((description, _encoded(figure)))
    rows = list(zip(*picks.values(), strict=True))
    texts = {"title": title, "facts": facts, "notes": notes, "header": list(picks), "sections": sections}
    template = jinja2.Environment(autoescape=True).from_string(_PAGE)
    return template.render(texts, images=images, rows=rows[:_MOST_ROWS], more=max(len(rows) - _MOST_ROWS, 0))


def _encoded(figure: Figure) -> str:
    # The browser sets the text, since it has fonts for scripts that matplotlib's own font lacks.
    with mpl.rc_context({"svg.fonttype": "none", "svg.hashsalt": "barrier"}), warnings.catch_warnings():
        warnings.filterwarnings("ignore", "Glyph .* missing|Matplotlib currently does not support")
        figure.savefig(stream := io.BytesIO(), format="svg", dpi=200, metadata={"Date": None})
    return base64.b64encode(stream.getvalue()).decode()
