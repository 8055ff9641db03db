ledmatrix_unit_tests(USES api)
