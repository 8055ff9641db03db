ledmatrix_unit_tests(USES canvas)
