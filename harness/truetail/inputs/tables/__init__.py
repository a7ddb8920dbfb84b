"""Tables as people save them: CSV, TSV and xlsx.

`reader` opens a file as sheets of cells, with the help of `delimited` for text and `workbook` for xlsx. `headers` finds
the header, `table` puts the rows below it in columns, and `numbers` converts their cells. On top of those, `cases`
reads requests, and `columns` reads columns of numbers under any names.
"""
