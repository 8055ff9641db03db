ledmatrix_part(effects USES content)
