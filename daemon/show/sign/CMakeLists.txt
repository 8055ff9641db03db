ledmatrix_part(sign USES canvas output)
