"""Sending batches to another Notchbook in a workbook, so that they arrive as they left.

Beside its tables for people, the workbook has a sheet that lists every record with a key that all
sites share. An import reads that sheet, and guesses nothing from headers.

    entries      a record as it travels; which records and fields do
    packing      the entries of some batches, with all that they rest on
    sheet        the entries as a sheet, and back
    sending      the whole workbook
    matching     which stored record each entry stands for
    unpacking    adding the new records, and updating those that the sender changed
    tables       the workbooks of release 1.1, which have only the tables
    workbook     recognising a workbook, and planning its import

All of this follows from the models, so a new field or a new part of a record travels by itself.
"""
