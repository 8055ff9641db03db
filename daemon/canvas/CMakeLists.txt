ledmatrix_part(canvas USES content)
