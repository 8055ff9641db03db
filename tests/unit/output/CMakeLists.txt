ledmatrix_unit_tests(USES output LABELS threads)
