ledmatrix_part(socket USES config)
