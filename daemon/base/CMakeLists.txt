ledmatrix_part(base USES m PACKAGES jansson libuv)
