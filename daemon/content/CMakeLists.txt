ledmatrix_part(content USES base PACKAGES libpng)
