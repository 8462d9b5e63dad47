"""Parses XML, with no entities and within the limit on nesting."""

import io
from collections.abc import Iterator
from xml.etree.ElementTree import Element

from ...errors import InputError
from ...limits import MAX_NESTING
from .documents import too_deep


def xml_nodes(source: str | bytes) -> Iterator[Element]:
    """Each element as it ends, with no namespace on its tag."""
    from defusedxml import DefusedXmlException, ElementTree

    stream = io.StringIO(source.lstrip()) if isinstance(source, str) else io.BytesIO(source)
    depth = 0
    try:
        for event, node in ElementTree.iterparse(stream, ("start", "end")):
            depth += 1 if event == "start" else -1
            if depth > MAX_NESTING:
                raise too_deep()
            if event == "end":
                node.tag = node.tag.rpartition("}")[2]
                yield node
    except DefusedXmlException:
        raise InputError("XML that declares entities is not accepted") from None
    except ElementTree.ParseError as error:
        raise InputError(f"not valid XML: {error}") from None
