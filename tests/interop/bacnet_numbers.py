"""The standard's numbers, and the point map of docs/bms.md."""

AI, AO, BI, BO, DEVICE, MSI, MSO = 0, 1, 3, 4, 8, 13, 14

ACTIVE_TEXT, ALL, INACTIVE_TEXT, MAX_VALUE, MIN_VALUE, NUMBER_OF_STATES = 4, 8, 46, 65, 69, 74
OBJECT_IDENTIFIER, OBJECT_LIST, OBJECT_NAME, OBJECT_TYPE, OPTIONAL = 75, 76, 77, 79, 80
PRESENT_VALUE, PRIORITY_ARRAY, OBJECT_TYPES_SUPPORTED, SERVICES_SUPPORTED = 85, 87, 96, 97
RELIABILITY, RELINQUISH_DEFAULT, REQUIRED, STATE_TEXT, STATUS_FLAGS, UNITS = 103, 104, 105, 110, 111, 117
ACTIVE_SUBSCRIPTIONS, DATABASE_REVISION, PROPERTY_LIST = 152, 155, 371

NULL, UNSIGNED, REAL, ENUMERATED = 0, 2, 4, 9
FAULT = 1  # a bit of Status_Flags
COMMUNICATION_FAILURE = 12

UNKNOWN_OBJECT, UNKNOWN_PROPERTY, INVALID_INDEX, NOT_AN_ARRAY = [1, 31], [2, 32], [2, 42], [2, 50]
ACCESS_DENIED, WRONG_DATATYPE, OUT_OF_RANGE = [2, 40], [2, 9], [2, 37]

POINTS = {
    "power": (1, BI, BO),
    "input": (2, MSI, MSO),
    "volume": (3, AI, AO),
    "mute": (4, BI, BO),
    "brightness": (5, AI, AO),
    "backlight": (6, AI, AO),
    "screen_blank": (7, BI, BO),
    "online": (20, BI),
    "problem": (21, BI),
    "problem_cause": (22, MSI),
    "power_status": (23, MSI),
    "signal": (24, MSI),
    "temperature": (25, AI),
    "operating_hours": (26, AI),
}


def objects_of(name, number, points=POINTS):
    """The identifiers of a display or group, by the names of its objects."""
    return {
        f"{name}.{point}{suffix}": (kind, number * 100 + POINTS[point][0])
        for point in points
        for kind, suffix in zip(POINTS[point][1:], ("", "_command"), strict=False)
    }
