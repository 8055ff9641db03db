ledmatrix_part(api USES automation)
