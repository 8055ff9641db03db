ledmatrix_unit_tests(USES config)
