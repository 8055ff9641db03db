ledmatrix_part(output USES hardware Threads::Threads PACKAGES libuv)
