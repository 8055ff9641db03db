ledmatrix_part(automation USES scenes)
