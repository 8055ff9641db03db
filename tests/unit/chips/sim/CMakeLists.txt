ledmatrix_unit_tests(USES sim LABELS threads)
