"""The files that testing machines write for one specimen: tensile records and cycle logs.

A file is kept as it came, as an attachment, and is read again whenever it is looked at. Only the
numbers that a user accepts go into the database.

`blocks`     bytes to blocks of numbers under their headers
`signals`    which columns are the load, the strain and the count of cycles, and in which units
`recording`  signals to stresses and strains, as a tensile record or a cycle log
`logs`       what a cycle log gives, and taking that into a test
`tensile`    what a tensile record gives, and offering that to a lot
`placing`    finding the specimens of several logs by their names
"""
