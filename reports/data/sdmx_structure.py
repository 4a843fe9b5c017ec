"""The SDMX-ML 2.1 structure message that describes `sdmx_data`: codes, concepts, structure and dataflow."""

from __future__ import annotations

import re
from xml.etree.ElementTree import Element, SubElement, indent, tostring

from reports.data.sdmx import AGENCY, ATTRIBUTES, DIMENSIONS, VERSION, code, flow_id
from reports.edition.edition import Edition

_SCHEMAS = "http://www.sdmx.org/resources/sdmxml/schemas/v2_1"
_PREFIXES = {"mes": "message", "str": "structure", "com": "common"}
_CONCEPTS = {
    "FREQ": "Frequency",
    "SERIES": "Series",
    "ADJUSTMENT": "Adjustment",
    "TIME_PERIOD": "Time period",
    "OBS_VALUE": "Observation value",
    "OBS_STATUS": "Observation status",
    "CONF_STATUS": "Confidentiality status",
    "ORIGIN": "Origin of the figures",
}
_CODES = {
    "FREQ": {"M": "Monthly"},
    "ADJUSTMENT": {"N": "Not adjusted", "Y": "Calendar and seasonally adjusted", "T": "Trend"},
    "OBS_STATUS": {"A": "Normal", "P": "Provisional", "E": "Estimated", "O": "Missing"},
    "CONF_STATUS": {"F": "Free", "N": "Not for publication"},
    "ORIGIN": {"observed": "Observed", "simulated": "Simulated"},
}
_NOT_XML = re.compile("[\x00-\x08\x0b\x0c\x0e-\x1f\ufffe\uffff]")


def sdmx_structure(edition: Edition) -> bytes:
    flow, language = flow_id(edition), edition.say.code
    root = Element("mes:Structure", {f"xmlns:{key}": f"{_SCHEMAS}/{name}" for key, name in _PREFIXES.items()})
    header = SubElement(root, "mes:Header")
    SubElement(header, "mes:ID").text = flow
    SubElement(header, "mes:Test").text = str(edition.simulated).lower()
    SubElement(header, "mes:Prepared").text = edition.release.created_at.isoformat(timespec="seconds")
    SubElement(header, "mes:Sender", id=AGENCY)
    flows, lists, schemes, structures = (
        SubElement(parent, f"str:{name}")
        for parent in [SubElement(root, "mes:Structures")]
        for name in ("Dataflows", "Codelists", "Concepts", "DataStructures")
    )
    title = " · ".join([edition.text(edition.publication.title), *(["SIMULATED"] * edition.simulated)])
    dataflow = _maintained(flows, "Dataflow", flow, title, language)
    _refer(dataflow, "Structure", f"DSD_{flow}", "DataStructure", "datastructure")

    series = {code(key): edition.series_title(key) for key in edition.publication.series}
    for concept, codes in {**_CODES, "SERIES": series}.items():
        codelist = _maintained(lists, "Codelist", f"CL_{flow}_{concept}", _CONCEPTS[concept])
        for key, name in codes.items():
            _named(codelist, "Code", key, name, language if codes is series else "en")
    scheme = _maintained(schemes, "ConceptScheme", f"CS_{flow}", "Concepts")
    for key, name in _CONCEPTS.items():
        _named(scheme, "Concept", key, name)
    _components(_maintained(structures, "DataStructure", f"DSD_{flow}", title, language), flow)
    indent(root)
    content: bytes = tostring(root, "utf-8", xml_declaration=True)
    return content + b"\n"


def _components(structure: Element, flow: str) -> None:
    def component(parent: Element, kind: str, concept: str, text_type: str = "", **more: str) -> Element:
        made = SubElement(parent, f"str:{kind}", more, id=concept)
        scheme = {"maintainableParentID": f"CS_{flow}", "maintainableParentVersion": VERSION}
        identity = {"id": concept, "agencyID": AGENCY, "class": "Concept", "package": "conceptscheme"}
        SubElement(SubElement(made, "str:ConceptIdentity"), "Ref", scheme | identity)
        representation = SubElement(made, "str:LocalRepresentation")
        if text_type:
            SubElement(representation, "str:TextFormat", textType=text_type)
        else:
            _refer(representation, "Enumeration", f"CL_{flow}_{concept}", "Codelist", "codelist")
        return made

    parts = SubElement(structure, "str:DataStructureComponents")
    dimensions = SubElement(parts, "str:DimensionList", id="DimensionDescriptor")
    for position, concept in enumerate(DIMENSIONS, 1):
        component(dimensions, "Dimension", concept, position=str(position))
    last = str(len(DIMENSIONS) + 1)
    component(dimensions, "TimeDimension", "TIME_PERIOD", "ObservationalTimePeriod", position=last)
    attributes = SubElement(parts, "str:AttributeList", id="AttributeDescriptor")
    for concept in ATTRIBUTES:
        attribute = component(attributes, "Attribute", concept, assignmentStatus="Mandatory")
        relationship = SubElement(attribute, "str:AttributeRelationship")
        SubElement(SubElement(relationship, "str:PrimaryMeasure"), "Ref", id="OBS_VALUE")
    component(
        SubElement(parts, "str:MeasureList", id="MeasureDescriptor"), "PrimaryMeasure", "OBS_VALUE", "Double"
    )


def _named(parent: Element, kind: str, key: str, name: str, language: str = "en") -> Element:
    made = SubElement(parent, f"str:{kind}", id=key)
    SubElement(made, "com:Name", {"xml:lang": language}).text = _NOT_XML.sub(" ", name)
    return made


def _maintained(parent: Element, kind: str, key: str, name: str, language: str = "en") -> Element:
    made = _named(parent, kind, key, name, language)
    made.attrib |= {"agencyID": AGENCY, "version": VERSION}
    return made


def _refer(parent: Element, role: str, key: str, kind: str, package: str) -> None:
    reference = {"id": key, "agencyID": AGENCY, "version": VERSION, "class": kind, "package": package}
    SubElement(SubElement(parent, f"str:{role}"), "Ref", reference)
