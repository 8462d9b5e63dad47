"""Whether a layer's coordinates can be taken as WGS84's longitudes and latitudes.

Nothing is transformed. A datum within a few metres of WGS84 is read as it stands.
"""

import math
import re

from ...errors import InputError, show

#: EPSG's geographic systems, in two and three dimensions, on datums within a few metres of WGS84.
_EPSG_CODES = {
    "WGS84": (4326, 4327, 4329, 4979, *range(9053, 9058), 8888, 9755, 10606),
    "ITRF": (*range(7900, 7913), *range(8988, 9001), 9989, 9990),
    "IGS": (9005, 9006, 9011, 9012, 9013, 9014, 9018, 9019, 9379, 9380, 10177, 10178),
    # The Americas
    "NAD83": (4269, 4152, 4957, 4759, 4893, 6318, 6319, 6321, 6322, 6324, 6325, 6782, 6783),
    "NAD83(CSRS)": (4140, 4617, 4955, 8232, 8237, 8240, 8246, 8249, 8252, 8255, 10414),
    "Mexico ITRF": (4482, 4483, 6364, 6365),
    "SIRGAS": (4170, 4975, 4674, 4989),
    "SIRGAS-Chile": (5359, 5360, 8949, 9148, 9153, 9184, 20041),
    "MAGNA-SIRGAS": (4686, 4997, 20045, 20046),
    "POSGAR": (4190, 4961, 4694, 4929, 5340, 5342),
    "REGVEN": (4189, 4963),
    "Peru96": (5372, 5373),
    "GR96": (4747, 4909),
    # Europe
    "ETRS89": (4258, 4937),
    "ETRF": (*range(9059, 9070), 7931, 8403, 9701, 9702, 10571),
    "RGF93": (4171, 4965, 9776, 9777, 9781, 9782),
    "SWEREF99": (4619, 4977),
    "EUREF-FIN": (10689, 10690),
    "IRENET95": (4173, 4943),
    "CHTRS95": (4151, 4933),
    "IGM95": (4670, 4983),
    "RDN2008": (6705, 6706),
    "REGCAN95": (4080, 4081),
    "PTRA08": (5012, 5013),
    "ISN": (4659, 4945, 5323, 5324, 8085, 8086),
    "EST97": (4180, 4935),
    "LKS": (4661, 4949, 4669, 4951),
    "HTRS96": (4761, 4889),
    "Slovenia 1996": (4765, 4883),
    "BGS2005": (7797, 7798),
    "TUREF": (5251, 5252),
    "GSK-2011": (7682, 7683),
    # Asia
    "JGD2000": (4612, 4947),
    "JGD2011": (6667, 6668),
    "CGCS2000": (4490, 4480),
    "TWD97": (3823, 3824),
    "KGD2002": (4737, 4927),
    "Hong Kong Geodetic": (8426, 8427),
    "GDM2000": (4742, 4921),
    "SVY21": (4757,),
    "DGN95": (4755, 4898),
    "SRGI2013": (9469, 9470),
    "KSA-GRF17": (9332, 9333),
    # Africa and Oceania
    "Hartebeesthoek94": (4148, 4941),
    "GDA94": (4283, 4939),
    "GDA2020": (7843, 7844),
    "NZGD2000": (4167, 4959),
    "PNG94": (5545, 5546),
}
_DATUM_OF_CODE = {code: datum for datum, codes in _EPSG_CODES.items() for code in codes}
#: Datums that have WGS84's ellipsoid, and lie from ten to hundreds of metres off.
_SHIFTED_DATUM = re.compile(
    r"greek|ggrs|israel.?1993|^d_israel$|vietnam.?2000|vn.?2000|kuwait|kudams|ouvea|cyprus|cgrs",
    re.I,
)
_WGS84 = re.compile(r"(wgs|world.geodetic.system).?(19)?84|crs:?84", re.I)
#: As in `EPSG:4326`, `urn:ogc:def:crs:EPSG:6.6:4326` and `.../def/crs/EPSG/0/4326`.
_EPSG_CODE = re.compile(r"(?:^|(?:epsg|srid)\D*(?:[\d.]+[:/])?)(\d{4,6})\b", re.I)
_NUMBER = r"-?\d+\.?\d*(?:e[-+]?\d+)?"
_WKT = re.compile(r'\w+\s*\[\s*"([^"]*)"')
_WKT_DATUM = re.compile(r'\b(?:DATUM|ENSEMBLE)\s*\[\s*"([^"]*)"')
_WKT_ELLIPSOID = re.compile(
    r'(?:SPHEROID|ELLIPSOID)\s*\[\s*"[^"]*",\s*637813(7|6\.5)[.0]*,\s*298\.25'
)
_WKT_MERIDIAN = re.compile(rf'PRIMEM\s*\[\s*"[^"]*",\s*({_NUMBER})')
_WKT_NOT_IN_DEGREES = re.compile(
    r'PROJCS|PROJCRS|GEOCCS|CS\s*\[\s*Cartesian|DERIVINGCONVERSION|UNIT\s*\[\s*"(grad|gon|radian)',
    re.I,
)
_PROJ_DATUMS = "WGS84", "NAD83", "GRS80"
_SHIFT = re.compile(rf"towgs84\s*[=\[]\s*({_NUMBER}),\s*({_NUMBER}),\s*({_NUMBER})", re.I)
#: How far a datum's centre may be said to be from WGS84's.
_MOST_SHIFT_M = 5


def check_system(system: str) -> list[str]:
    """Refuse a code, name, WKT or PROJ string that is far from WGS84. Returns any note on it."""
    system = system.strip()
    wkt = _WKT.match(system)
    if wkt:
        datum = _datum_of_wkt(system)
    elif "proj=" in system:
        datum = _datum_of_proj_string(system)
    else:
        datum = _datum_of_name(system)
    shift = _SHIFT.search(system)
    if datum is None or (shift and math.hypot(*map(float, shift.groups())) > _MOST_SHIFT_M):
        raise InputError(
            f"it is in {show(wkt[1] if wkt else system)}, not WGS84 longitude and latitude; "
            "export it again as EPSG:4326, in a GIS or with ogr2ogr -t_srs EPSG:4326"
        )
    if _WGS84.match(datum.removeprefix("D_")):
        return []
    return [f"its datum {show(datum)} is read as WGS84, with no shift"]


def _datum_of_name(name: str) -> str | None:
    if code := _EPSG_CODE.search(name):
        return _DATUM_OF_CODE.get(int(code[1]))
    if re.search(r"crs[:/]?84h?$", name, re.I) or _WGS84.fullmatch(name.removeprefix("GCS_")):
        return "WGS84"
    if re.search(r"crs[:/]?83$", name, re.I):
        return "NAD83"
    return name if name in _EPSG_CODES else None


def _datum_of_wkt(wkt: str) -> str | None:
    """The datum of a WKT system, if it is near WGS84. All but a few on its ellipsoid are."""
    meridian = _WKT_MERIDIAN.search(wkt)
    if _WKT_NOT_IN_DEGREES.search(wkt) or (meridian and float(meridian[1])):
        return None
    datum = _WKT_DATUM.search(wkt)
    if datum is None or _SHIFTED_DATUM.search(datum[1]):
        return None
    own_part = wkt.partition("TARGETCRS")[0]
    return datum[1] if _WKT_ELLIPSOID.search(own_part) else None


def _datum_of_proj_string(text: str) -> str | None:
    given = dict(re.findall(r"(\w+)=(\S+)", text))
    is_geographic = given.get("proj") in ("longlat", "latlong", "lonlat", "latlon")
    is_from_greenwich = given.get("pm", "0") in ("0", "greenwich")
    datum = given.get("datum") or given.get("ellps")
    return datum if is_geographic and is_from_greenwich and datum in _PROJ_DATUMS else None
