ledmatrix_part(content USES image config)
