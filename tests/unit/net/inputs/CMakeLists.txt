ledmatrix_unit_tests(USES inputs)
