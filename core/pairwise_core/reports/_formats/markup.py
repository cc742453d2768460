"""HTML and SVG are built as trees of elements, so every text is escaped as it is written."""

from xml.etree.ElementTree import Element

from pairwise_core.base import printable


def element(tag: str, *content: Element | str, **attributes: object) -> Element:
    """`class_` stands for `class`, and `text_anchor` for `text-anchor`. Empty ones are left out."""
    node = Element(tag)
    for name, value in attributes.items():
        if value != "":
            text = f"{value:.1f}" if isinstance(value, float) else printable(str(value))
            node.set(name.rstrip("_").replace("_", "-"), text)
    for item in content:
        if isinstance(item, str):
            node.text = printable(item)
        else:
            node.append(item)
    return node
