"""A report that is opened at dusk or at night is dark on the screen, and prints on white."""

# The ground, the ink and the lines of palettes.css, and what turns a white drawing into them.
_PALETTES = {
    "dusk": ("#10161c", "#d3dae0", "#3a4753", "invert(0.9) hue-rotate(180deg)"),
    "night": ("#000000", "#97845d", "#2b2519", "invert(1) sepia(1) brightness(0.5)"),
}


def in_palette(html: bytes, palette: str | None) -> bytes:
    if palette not in _PALETTES:
        return html
    ground, ink, line, drawing = _PALETTES[palette]
    style = (
        '<style media="screen">:root { color-scheme: dark; } '
        f"* {{ background: {ground} !important; color: {ink} !important; "
        f"border-color: {line} !important; }} "
        f"img {{ background: none !important; filter: {drawing}; }}</style>"
    )
    return html.replace(b"</head>", f"{style}</head>".encode(), 1)
