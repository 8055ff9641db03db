ledmatrix_unit_tests(USES mqtt)
