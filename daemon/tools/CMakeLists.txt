ledmatrix_part(tools USES hardware)
