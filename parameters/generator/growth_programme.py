"""The story behind the notional radar upgrade's tables. None of it describes a real programme."""

# Weibull scale in hours, shape, and the faults on record from the radar that it replaces.
CLASSES = {
    "Fatigue": (5200, 1.5, 45),
    "Thermal": (6000, 1.25, 50),
    "Workmanship": (16000, 0.8, 60),
    "Wear": (4800, 1.6, 40),
    "Electrical": (9000, 1.0, 0),
    "Software": (14000, 0.85, 0),
}

# How far each leans from the others, in log odds.
EXPERTS = {"Design lead": -0.45, "Test lead": 0.3, "Field support": 0.15}

# Name, class, probability, fix effectiveness, and the mechanisms by which activities reach it.
CONCERNS = [
    ("Array mount bracket cracks", "Fatigue", 0.35, 0.9, "structure vibration"),
    ("Gunfire shock lifts capacitors", "Fatigue", 0.3, 0.9, "gunfire"),
    ("Backplane connector fretting", "Fatigue", 0.45, 0.8, "vibration"),
    ("Coolant line chafes at clamp", "Fatigue", 0.25, 0.95, "vibration installed"),
    ("Oscillator lead fatigue", "Fatigue", 0.2, 0.9, "vibration gunfire"),
    ("Rack rail fasteners back out", "Fatigue", 0.3, 0.95, "structure vibration"),
    ("Radome hinge fitting cracks", "Fatigue", 0.15, 0.9, "structure"),
    ("Flex cable breaks at bend", "Fatigue", 0.35, 0.85, "vibration installed"),
    ("Amplifier die attach voids", "Thermal", 0.4, 0.8, "cycling build"),
    ("Processor solder balls crack", "Thermal", 0.5, 0.85, "cycling"),
    ("Power converter hot spot", "Thermal", 0.55, 0.9, "heat"),
    ("Cold plate flow imbalance", "Thermal", 0.3, 0.9, "heat coolant"),
    ("Gap filler pumps out", "Thermal", 0.25, 0.85, "cycling"),
    ("Exciter drifts on cold start", "Thermal", 0.2, 0.95, "cycling heat"),
    ("Circulator bond lifts", "Thermal", 0.15, 0.9, "cycling"),
    ("Ground cooling falls short", "Thermal", 0.3, 0.9, "heat installed"),
    ("Wire bonds weak at new supplier", "Workmanship", 0.4, 0.9, "build"),
    ("Conformal coat voids", "Workmanship", 0.3, 0.9, "build damp"),
    ("Blind-mate pins misaligned", "Workmanship", 0.35, 0.95, "build installed"),
    ("Harness crimps out of tolerance", "Workmanship", 0.25, 0.95, "build"),
    ("Debris in coolant passages", "Workmanship", 0.3, 0.9, "build coolant"),
    ("Module lid seal porous", "Workmanship", 0.2, 0.85, "damp"),
    ("Tin whiskers on shield cans", "Workmanship", 0.1, 0.9, "ageing"),
    ("Coolant quick-disconnect weeps", "Wear", 0.5, 0.85, "coolant"),
    ("Pump bearing wears early", "Wear", 0.35, 0.9, "coolant"),
    ("Radome seal lets in water", "Wear", 0.3, 0.85, "damp installed"),
    ("Bonding strap corrodes", "Wear", 0.25, 0.95, "damp"),
    ("Accumulator bladder hardens", "Wear", 0.15, 0.9, "ageing"),
    ("Desiccant valve sticks", "Wear", 0.15, 0.9, "damp"),
    ("Bus transfer resets the supply", "Electrical", 0.5, 0.95, "power"),
    ("Inrush trips the contactor", "Electrical", 0.3, 0.95, "power"),
    ("Jammer saturates the receiver", "Electrical", 0.35, 0.8, "interference"),
    ("Limiter diode overstressed", "Electrical", 0.25, 0.9, "circuit interference"),
    ("Arcing at altitude", "Electrical", 0.15, 0.9, "circuit heat"),
    ("Clock margin lost when hot", "Electrical", 0.25, 0.95, "circuit"),
    ("Ground loop through the mount", "Electrical", 0.2, 0.9, "interference installed"),
    ("Track file overflows", "Software", 0.35, 0.95, "code"),
    ("Mode change race condition", "Software", 0.4, 0.9, "code bus"),
    ("Built-in test false shutdown", "Software", 0.45, 0.85, "code installed"),
    ("Data bus messages time out", "Software", 0.25, 0.95, "bus"),
]
RAISED_LATER = {
    "Wire bonds weak at new supplier": "2026-05-19",
    "Ground cooling falls short": "2026-08-11",
    "Debris in coolant passages": "2026-11-17",
}
REVIEWED = [
    ("Processor solder balls crack", 0.3, "2026-06-23"),
    ("Pump bearing wears early", 0.45, "2026-06-23"),
    ("Jammer saturates the receiver", 0.2, "2026-11-17"),
    ("Built-in test false shutdown", 0.3, "2026-11-17"),
]

# Name, cost, days, needs, excludes, and its usual efficacy against each mechanism.
ACTIVITIES = [
    ("Finite element analysis", 85_000, 30, "", "", {"structure": 0.65}),
    ("Thermal survey", 120_000, 25, "", "", {"heat": 0.7}),
    ("Worst-case circuit analysis", 95_000, 40, "", "", {"circuit": 0.7, "power": 0.35}),
    ("Code inspection", 70_000, 30, "", "", {"code": 0.45, "bus": 0.3}),
    ("Power quality test", 110_000, 20, "", "", {"power": 0.85}),
    ("Supplier process audit", 60_000, 15, "", "", {"build": 0.5}),
    ("Vibration endurance", 240_000, 45, "", "", {"vibration": 0.75, "structure": 0.6}),
    ("Gunfire shock test", 130_000, 15, "Vibration endurance", "", {"gunfire": 0.85}),
    ("Thermal cycling", 260_000, 90, "", "", {"cycling": 0.8, "heat": 0.3}),
    (
        "Accelerated life test",
        420_000,
        60,
        "",
        "Thermal cycling",  # Both would use up the one qualification unit.
        {"cycling": 0.65, "vibration": 0.55, "build": 0.5, "heat": 0.5},
    ),
    ("Coolant rig endurance", 180_000, 100, "", "", {"coolant": 0.8}),
    ("Salt fog test", 90_000, 35, "", "", {"damp": 0.75}),
    ("Anechoic chamber test", 310_000, 30, "", "", {"interference": 0.85, "bus": 0.25}),
    ("Integration laboratory soak", 210_000, 60, "", "", {"code": 0.7, "bus": 0.8, "power": 0.4}),
    (
        "Flying test bed",
        950_000,
        75,
        "Integration laboratory soak",
        "",
        {"installed": 0.75, "code": 0.5, "bus": 0.5, "interference": 0.5, "vibration": 0.3},
    ),
]
OUTCOMES = [
    ("Finite element analysis", "Array mount bracket cracks", "2026-02-17", "2026-04-14"),
    ("Thermal survey", "Power converter hot spot", "2026-04-14", "2026-06-23"),
    ("Worst-case circuit analysis", "", "2026-05-19", ""),
    ("Code inspection", "Track file overflows", "2026-08-11", "2026-09-15"),
    ("Code inspection", "Software", "2026-08-11", "2026-09-15"),
    ("Power quality test", "Bus transfer resets the supply", "2026-10-20", "2026-12-08"),
    ("Supplier process audit", "Conformal coat voids", "2026-12-08", "2027-02-09"),
]

# The modes that the growth test may show, in order, each with the effectiveness of its fix.
MODES = {
    "Fan controller locks up": 0.8,
    "Fibre link drops frames": 0.85,
    "Flow sensor reads low": 0.7,
    "Watchdog resets the processor": 0.9,
    "Phase shifter driver burns out": 0.75,
    "Calibration table corrupts": 0.8,
    "Relief valve chatters": 0.85,
    "Fuse opens on warm start": 0.7,
    "Waveguide gasket leaks": 0.9,
    "Memory errors go uncorrected": 0.75,
    "Interlock switch sticks": 0.8,
    "Synthesiser loses lock": 0.85,
    "Beam steering card hangs": 0.7,
    "Filter capacitor shorts": 0.9,
    "Coolant filter clogs": 0.75,
    "Temperature probe opens": 0.8,
    "Timing card drifts": 0.85,
    "Boot image fails to load": 0.7,
    "Receiver gain steps": 0.9,
    "Pressure switch trips early": 0.75,
    "Cable shield parts": 0.8,
    "Regulator oscillates": 0.85,
    "Display link freezes": 0.7,
    "Relay contacts weld": 0.9,
}
