ledmatrix_part(state USES sign store)
