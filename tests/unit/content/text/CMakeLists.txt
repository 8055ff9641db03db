ledmatrix_unit_tests(USES text)
