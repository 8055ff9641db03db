ledmatrix_part(storage USES image PACKAGES zlib)
