"""Names that the command line's help lists. They stand here so that it need not load the rest."""

HEALTHY = "healthy"
"""The group that sets the limits, and the usual control."""
EXAMPLE_NAMES = ("typical", "slow-recovery")
PATIENT_KINDS = ("no-diabetes", "diabetes", "high-risk", "pregnancy")
READ_OPTIONS = {
    "date_order": "order of day, month and year in the dates: dmy, mdy or ymd",
    "unit": "glucose unit of the file: mg/dL or mmol/L",
    "glucose_column": "glucose column of a plain table: its heading, or its position from 1",
    "time_column": "time column of a plain table: its heading, or its position from 1",
    "person": "which person of a table that holds several, counted from 1 in order of appearance",
    "sheet": "which sheet of a workbook, or file of a zip, counted from 1",
    "time_zone": "the wearer's time zone, such as Europe/Berlin, for a file with only UTC times",
    "subject": "which person of a table that holds several, by the table's id",
}
