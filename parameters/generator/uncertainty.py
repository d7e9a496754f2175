"""A notional air-to-air engagement: its fault tree, and what is known of each block."""

import csv
from pathlib import Path
from xml.etree import ElementTree as xml

from relcore.streams import stream

SEED = 2026

GATES = {
    "Mission-fails": ("Target not destroyed", "or", "No-aircraft No-track No-launch No-intercept"),
    "No-aircraft": (
        "Aircraft cannot reach launch point",
        "or",
        "Engine-core No-fuel No-power No-control",
    ),
    "No-fuel": ("Fuel feed lost", "and", "Boost-pump-left Boost-pump-right"),
    "No-power": (
        "Electrical power lost",
        "and",
        "Generator-left Generator-right Emergency-generator",
    ),
    "No-control": (
        "Flight control degraded",
        "2",
        "Flight-computer-A Flight-computer-B Flight-computer-C",
    ),
    "No-track": (
        "No firing solution",
        "or",
        "No-sensor No-computing No-navigation Avionics-cooling",
    ),
    "No-sensor": ("No sensor holds target", "and", "No-radar No-infrared"),
    "No-radar": (
        "Radar lost",
        "or",
        "Radar-transmitter Radar-processor Radar-array Radar-design-faults Liquid-cooling",
    ),
    "No-infrared": ("Infrared track lost", "or", "Infrared-sensor Cryocooler Cloud-cover Jamming"),
    "No-computing": ("Mission computing lost", "and", "Mission-computer-A Mission-computer-B"),
    "No-navigation": ("Navigation lost", "and", "Inertial-unit Satellite-receiver"),
    "No-launch": (
        "Missile does not leave",
        "or",
        "Stores-computer Bay-shut No-release Dead-from-storage No-ignition",
    ),
    "Bay-shut": ("Weapon bay stays shut", "or", "Bay-door-drive No-hydraulics"),
    "No-hydraulics": ("Hydraulics lost", "and", "Hydraulic-pump-A Hydraulic-pump-B"),
    "No-release": ("Ejector does not fire", "or", "Ejector-rack Umbilical No-cartridge"),
    "No-cartridge": ("Both cartridges fail", "and", "Cartridge-fore Cartridge-aft"),
    "No-ignition": ("Missile does not start", "or", "Thermal-battery Motor-igniter Rocket-motor"),
    "No-intercept": ("Missile misses or does not burst", "or", "No-guidance No-steering No-burst"),
    "No-guidance": ("Guidance lost", "or", "Seeker Guidance-processor Missile-gyro No-update"),
    "No-update": ("No mid-course update", "and", "Long-range-shot No-uplink"),
    "No-uplink": ("Uplink lost", "or", "Datalink-receiver Radar-transmitter"),
    "No-steering": (
        "Steering lost",
        "2",
        "Fin-actuator-1 Fin-actuator-2 Fin-actuator-3 Fin-actuator-4",
    ),
    "No-burst": ("Warhead does not burst", "or", "Safe-arm-device No-fuze Warhead"),
    "No-fuze": ("Neither fuze fires", "and", "Proximity-fuze No-impact-burst"),
    "No-impact-burst": ("No burst on impact", "or", "No-direct-hit Contact-fuze"),
}
HOUSE_EVENTS = {"Long-range-shot": "true", "Jamming": "false"}
CONDITIONS = {"Cloud-cover": 0.3, "No-direct-hit": 0.6}
COMMON_CAUSES = {
    "Boost-pumps": ("beta-factor", "Boost-pump-left Boost-pump-right", {2: 0.05}),
    "Flight-computers": (
        "MGL",
        "Flight-computer-A Flight-computer-B Flight-computer-C",
        {2: 0.04, 3: 0.3},
    ),
}

FLIGHT = 0.025
"""Hours of free flight."""

# The parameter file links the blocks that have no row here to the other methods.
# Name, failures per million hours, source, environment, group, hours at risk if not the sortie's.
RATES = [
    ("Engine-core", 160, "specific_like", "AUF", "", None),
    ("Boost-pumps", 140, "aerospace_same", "AUC", "", None),
    ("Generator-left", 520, "specific_same", "AUF", "Generators", None),
    ("Generator-right", 520, "specific_same", "AUF", "Generators", None),
    ("Flight-computers", 310, "specific_like", "AUF", "", None),
    ("Radar-transmitter", 1900, "prediction_like", "AUF", "", None),
    ("Radar-processor", 650, "prediction_same", "AUF", "", None),
    ("Radar-array", 240, "prediction_same", "AUF", "", None),
    ("Liquid-cooling", 95, "industry_like", "GF", "", None),
    ("Infrared-sensor", 830, "aerospace_like", "AUF", "", None),
    ("Cryocooler", 280, "industry_same", "GF", "", None),
    ("Mission-computer-A", 760, "prediction_same", "AUC", "Mission-computers", None),
    ("Mission-computer-B", 760, "prediction_same", "AUC", "Mission-computers", None),
    ("Inertial-unit", 340, "specific_same", "AUF", "", None),
    ("Satellite-receiver", 120, "industry_same", "GM", "", None),
    ("Stores-computer", 290, "specific_like", "AUF", "", None),
    ("Seeker", 1500, "prediction_like", "GM", "", None),
    ("Guidance-processor", 210, "prediction_same", "AUF", "", None),
    ("Missile-gyro", 380, "aerospace_same", "AUF", "", None),
    ("Datalink-receiver", 26000, "aerospace_like", "", "", FLIGHT),
]
# Name, probability of failure on demand, source, group.
DEMANDS = [
    ("Emergency-generator", 0.02, "aerospace_like", ""),
    ("Bay-door-drive", 0.0012, "specific_like", ""),
    ("Ejector-rack", 0.0008, "specific_same", ""),
    ("Umbilical", 0.0015, "aerospace_same", ""),
    ("Cartridge-fore", 0.002, "aerospace_same", "Cartridges"),
    ("Cartridge-aft", 0.002, "aerospace_same", "Cartridges"),
    ("Thermal-battery", 0.0018, "aerospace_same", ""),
    ("Motor-igniter", 0.0006, "specific_like", ""),
    ("Rocket-motor", 0.0011, "specific_like", ""),
    *((f"Fin-actuator-{i}", 0.014, "industry_like", "Fin-actuators") for i in range(1, 5)),
    ("Safe-arm-device", 0.002, "judgement_documented", ""),
    ("Warhead", 0.0003, "aerospace_same", ""),
    ("Proximity-fuze", 0.024, "judgement_undocumented", ""),
    ("Contact-fuze", 0.004, "aerospace_like", ""),
]
# The blocks with a record: hours or demands to 2026-Q3, those added in 2026-Q4, and the truth.
RECORDS = {
    "Engine-core": (41000, 5200, 1.3e-4),
    "Stores-computer": (18500, 2400, 2.2e-4),
    "Inertial-unit": (41000, 5200, 3.9e-4),
    "Radar-transmitter": (400, 1150, 1.6e-3),
    "Bay-door-drive": (2600, 480, 0.0009),
    "Ejector-rack": (610, 95, 0.0008),
    "Thermal-battery": (0, 240, 0.001),
}
FACTORS = [("GF", "AUF", 4.5, 2.5), ("GM", "AUF", 2.5, ""), ("AUC", "AUF", 1.6, 1.5)]
HEADER = "block rate probability source environment group mission_hours hours demands failures"


def _tree() -> xml.Element:
    root = xml.Element("opsa-mef")
    xml.SubElement(root, "label").text = "A notional air-to-air engagement"
    tree = xml.SubElement(root, "define-fault-tree", name="Engagement")
    for name, (label, kind, inputs) in GATES.items():
        gate = xml.SubElement(tree, "define-gate", name=name)
        xml.SubElement(gate, "label").text = label
        voted = kind.isdigit()
        formula = xml.SubElement(gate, "atleast" if voted else kind, {"min": kind} if voted else {})
        for x in inputs.split():
            tag = "gate" if x in GATES else "house-event" if x in HOUSE_EVENTS else "basic-event"
            xml.SubElement(formula, tag, name=x)
    rates = {row[0]: row[1] for row in RATES}
    for name, (model, members, factors) in COMMON_CAUSES.items():
        group = xml.SubElement(tree, "define-CCF-group", name=name, model=model)
        listed = xml.SubElement(group, "members")
        for member in members.split():
            xml.SubElement(listed, "basic-event", name=member)
        law = xml.SubElement(xml.SubElement(group, "distribution"), "exponential")
        xml.SubElement(law, "float", value=f"{rates[name] / 1e6:g}")
        xml.SubElement(law, "system-mission-time")
        listed = xml.SubElement(group, "factors")
        for level, value in factors.items():
            factor = xml.SubElement(listed, "factor", level=str(level))
            xml.SubElement(factor, "float", value=str(value))
    values = xml.SubElement(root, "model-data")
    for name, state in HOUSE_EVENTS.items():
        house = xml.SubElement(values, "define-house-event", name=name)
        xml.SubElement(house, "constant", value=state)
    for name, chance in CONDITIONS.items():
        event = xml.SubElement(values, "define-basic-event", name=name)
        beta = xml.SubElement(event, "beta-deviate")
        for shape in (20 * chance, 20 * (1 - chance)):
            xml.SubElement(beta, "float", value=f"{shape:g}")
    xml.indent(root)
    return root


def _record(name: str, quarters: int) -> tuple[int | str, int | str]:
    if name not in RECORDS:
        return "", ""
    *exposures, truth = RECORDS[name]
    failures = stream(SEED, "uncertainty", name).poisson([truth * x for x in exposures])
    total = sum(exposures[:quarters])
    return (total, int(failures[:quarters].sum())) if total else ("", "")


def _blocks(quarters: int) -> list[list[object]]:
    rows: list[list[object]] = []
    for name, rate, source, environment, group, at_risk in RATES:
        hours, failures = _record(name, quarters)
        given = [name, f"{rate / 1e6:.2e}", "", source, environment, group]
        rows.append([*given, at_risk or "", hours, "", failures])
    for name, probability, source, group in DEMANDS:
        rows.append([name, "", probability, source, "", group, "", "", *_record(name, quarters)])
    return rows


def write(folder: Path) -> None:
    text = xml.tostring(_tree(), encoding="unicode", xml_declaration=False)
    (folder / "engagement.xml").write_bytes(f'<?xml version="1.0"?>\n{text}\n'.encode())
    tables = {
        "blocks.csv": [HEADER.split(), *_blocks(2)],
        "blocks-2026-Q3.csv": [HEADER.split(), *_blocks(1)],
        "factors.csv": [("from", "to", "rate_factor", "error_factor"), *FACTORS],
    }
    for name, rows in tables.items():
        with (folder / name).open("w", encoding="utf-8", newline="") as file:
            csv.writer(file, lineterminator="\n").writerows(rows)
