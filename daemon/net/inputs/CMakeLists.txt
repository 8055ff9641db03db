ledmatrix_part(inputs USES sign socket)
