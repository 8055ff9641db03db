ledmatrix_part(automation USES state)
