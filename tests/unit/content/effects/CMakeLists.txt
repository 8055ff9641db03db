ledmatrix_unit_tests(USES effects)
