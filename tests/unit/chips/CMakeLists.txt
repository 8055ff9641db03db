ledmatrix_unit_tests(USES chips sim)
