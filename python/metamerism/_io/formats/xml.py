"""XML, without the entities that let a small file expand."""

import re
from xml.etree import ElementTree
from xml.etree.ElementTree import Element

NO_ENTITIES = "it has an XML document type, which can define entities; those are refused"


class _Builder(ElementTree.TreeBuilder):
    """Drops namespaces, on which writers disagree."""

    def start(self, tag: str, attrs: dict[str, str], /) -> Element:
        return super().start(tag.rpartition("}")[2], attrs)

    def end(self, tag: str, /) -> Element:
        return super().end(tag.rpartition("}")[2])


def is_xml(text: str) -> bool:
    return bool(re.match(r"\s*(<\?xml|<!|<[^>]*(xmlns|CxF|IESTM)|<\w+>\s*<)", text[:1000]))


def parse_xml(text: str) -> Element:
    if "<!DOCTYPE" in text or "<!ENTITY" in text:
        raise ValueError(NO_ENTITIES)
    try:
        return ElementTree.fromstring(text.lstrip(), ElementTree.XMLParser(target=_Builder()))
    except ElementTree.ParseError as error:
        raise ValueError(f"its XML is damaged or cut short ({error})") from None
