ledmatrix_unit_tests(USES drawn)
