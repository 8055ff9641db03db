ledmatrix_part(text USES content drawn PACKAGES freetype2 fribidi zlib)
