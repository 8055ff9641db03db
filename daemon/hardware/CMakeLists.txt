ledmatrix_part(hardware USES config sim PACKAGES libgpiod)
