"""Draws each row's lead over the best peer, on a logarithmic scale."""
import html
import math

LEFT, TOP, ROW_HEIGHT, DOUBLING_WIDTH = 200, 58, 16, 78
TICKS = [0.5, 1, 2, 4, 8, 16, 32]


def x_of(lead: float) -> int:
    return round(LEFT + DOUBLING_WIDTH * math.log2(min(max(lead, TICKS[0]), TICKS[-1]) / TICKS[0]))


def text(x: int, y: int, content: str, attributes: str = "") -> str:
    return f'<text x="{x}" y="{y}" {attributes}>{html.escape(content)}</text>'


def draw(leads: dict[str, dict[str, list[float]]]) -> str:
    """By group and row: the lead on all cores, and then on one thread."""
    width = x_of(TICKS[-1]) + 50
    bottom = TOP + sum(len(rows) * ROW_HEIGHT + 8 for rows in leads.values())
    parts = [f'<svg xmlns="http://www.w3.org/2000/svg" width="{width}" height="{bottom + 8}"'
             ' font-family="sans-serif" font-size="12"><rect width="100%" height="100%" fill="white"/>',
             text(10, 22, "Times as fast as the best peer. Bars: all cores. Dots: one thread.", 'font-size="14"')]
    for tick in TICKS:
        color = "#333" if tick == 1 else "#ddd"
        parts.append(f'<path d="M{x_of(tick)} {TOP - 6}V{bottom}" stroke="{color}"/>')
        parts.append(text(x_of(tick), TOP - 12, f"{tick}", 'text-anchor="middle"'))
    y = TOP
    for group, rows in leads.items():
        parts.append(text(10, y + 11, group, 'font-weight="bold"'))
        for name, (lead, alone, *_) in rows.items():
            left, right = sorted((x_of(1), x_of(lead)))
            parts += [text(LEFT - 6, y + 11, name, 'text-anchor="end"'),
                      f'<rect x="{left}" y="{y + 1}" width="{right - left}" height="12" fill="#7fb2dd"/>',
                      f'<circle cx="{x_of(alone)}" cy="{y + 7}" r="3" fill="#123"/>',
                      text(max(right, x_of(alone)) + 7, y + 11, f"{lead:.1f}")]
            y += ROW_HEIGHT
        y += 8
    return "\n".join(parts) + "\n</svg>\n"
