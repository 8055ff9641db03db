ledmatrix_part(storage FOLDERS backup USES image config PACKAGES zlib)
