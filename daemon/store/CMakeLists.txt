ledmatrix_part(store USES image PACKAGES zlib)
