ledmatrix_unit_tests(USES clock)
