ledmatrix_unit_tests(USES transport)
