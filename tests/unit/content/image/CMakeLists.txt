ledmatrix_unit_tests(USES image)
