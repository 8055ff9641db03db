ledmatrix_unit_tests(USES storage)
target_link_options(test_show_storage_crash PRIVATE LINKER:--wrap=fsync,--wrap=rename,--wrap=unlink)
