ledmatrix_part(drawn USES image)
file(GLOB sheets CONFIGURE_DEPENDS icons.txt led*.txt)
ledmatrix_embed(drawn sheet_files "${CMAKE_CURRENT_SOURCE_DIR}" ${sheets})
