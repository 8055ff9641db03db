ledmatrix_part(api USES sign)
