ledmatrix_part(canvas USES base PACKAGES libpng)
