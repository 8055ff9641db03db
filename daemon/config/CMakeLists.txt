ledmatrix_part(config USES base chips)
