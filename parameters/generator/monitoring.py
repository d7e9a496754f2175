"""A notional register of actions, and guarantees, for the fleet that `components` generates."""

from pathlib import Path

ACTIONS = """\
part,date,text,owner,status,rate_factor,cost
34-102,2025-04-01,Fit the modified supply on failure,Avionics,done,0.4,2400000
21-602,2025-07-01,New seal material,Air systems,done,0.5,450000
23-110,2025-07-01,Reroute the cable,Avionics,done,0.5,120000
32-203,2026-11-16,Seal the connector,Landing gear,done,0.4,90000
21-201,2027-04-01,Redesign the bearing,Air systems,planned,0.3,3800000
32-401,2027-10-01,Harden the piston,Landing gear,planned,0.4,5200000
30-401,2028-01-01,Second source,Air systems,planned,0.6,2100000
"""
GUARANTEES = """\
part,guarantee
21-602,450
24-401,4000
32-401,4000
34-102A,1800
"""


def write(folder: Path) -> None:
    for name, text in (("actions", ACTIONS), ("guarantees", GUARANTEES)):
        (folder / f"{name}.csv").write_bytes(text.encode())
