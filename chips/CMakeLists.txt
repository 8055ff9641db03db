ledmatrix_part(chips USES m)
