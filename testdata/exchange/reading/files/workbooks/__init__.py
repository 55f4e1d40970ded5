"""Reads XLSX, XLS and ODS files as a spreadsheet program shows them.

The zipped formats are parsed here. The fast libraries drop superscripts, number formats and
formulas, and allocate every cell up to a sheet's far corner; the complete ones are too slow.
"""
