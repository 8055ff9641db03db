ledmatrix_part(inputs USES api transport)
