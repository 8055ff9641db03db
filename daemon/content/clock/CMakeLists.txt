ledmatrix_part(clock USES text)
