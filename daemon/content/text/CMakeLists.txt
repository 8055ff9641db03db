ledmatrix_part(text USES content PACKAGES freetype2 zlib)
