"""Tables of cells, from text files and workbooks."""
