ledmatrix_part(output USES hardware Threads::Threads m PACKAGES libuv)
