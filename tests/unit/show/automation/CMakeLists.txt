ledmatrix_unit_tests(USES automation)
