ledmatrix_part(inputs USES api socket)
