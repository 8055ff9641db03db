ledmatrix_part(base USES m PACKAGES jansson libutf8proc libuv)
