ledmatrix_unit_tests(USES sign)
target_link_options(show_sign_test_support PUBLIC LINKER:--wrap=moment_now,--wrap=output_show)
