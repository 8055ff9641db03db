ledmatrix_part(scenes USES sign storage)
