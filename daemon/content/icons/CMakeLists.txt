ledmatrix_part(icons USES text)
