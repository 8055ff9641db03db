ledmatrix_unit_tests(USES base)
