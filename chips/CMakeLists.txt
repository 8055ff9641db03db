ledmatrix_part(chips FOLDERS models USES m)
add_subdirectory(sim)
