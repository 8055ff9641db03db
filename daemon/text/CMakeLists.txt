ledmatrix_part(text USES content)
