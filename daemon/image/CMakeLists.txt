ledmatrix_part(image USES base PACKAGES libpng)
