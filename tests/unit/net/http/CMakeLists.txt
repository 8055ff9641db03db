ledmatrix_unit_tests(USES http)
