ledmatrix_part(canvas USES content text effects live)
