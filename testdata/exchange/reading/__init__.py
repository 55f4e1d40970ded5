"""The table reader: a file or pasted text in; typed rows, problems and questions out.

`table.read_table` takes a table through the stages below, and `paste` does so for the paste
boxes. Each stage is a package, and imports only those above it.

`base`     what all stages share: cells, numbers, words, the user's choices and the result
`kinds`    what each kind of table can hold: its fields, their units and their words
`files`    bytes to a grid of cells: encodings, separators and workbooks
`phrases`  what a header, a title or a descriptive cell says
`layout`   where the table lies in the grid: its sheet, header, rows and sections
`columns`  which column holds which field
`values`   a column's cells to values: units, decimal marks, dates and outcomes
`rows`     values to whole rows, and the checks that need several columns
"""
