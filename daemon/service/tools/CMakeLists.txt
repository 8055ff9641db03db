ledmatrix_part(tools USES output storage)
