ledmatrix_part(storage USES image config PACKAGES zlib)
