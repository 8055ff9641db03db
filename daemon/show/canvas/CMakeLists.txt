ledmatrix_part(canvas USES content text clock icons effects live)
