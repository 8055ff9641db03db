add_subdirectory(hardware)
ledmatrix_part(output USES hardware Threads::Threads m PACKAGES libuv)
