ledmatrix_part(live USES text)
