"""The workbook, with every result table and its live formulas."""
