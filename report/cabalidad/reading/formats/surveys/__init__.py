"""A look through a workbook before it is parsed.

The parser holds each sheet as a full rectangle, however empty, and gives error cells as blanks. So each format is first
searched for the size of its sheets and for their error cells.
"""
