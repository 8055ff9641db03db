# giflib has no pkg-config file of its own.
find_package(GIF 5.2 REQUIRED)
ledmatrix_part(image USES base PACKAGES libpng libjpeg libwebp libwebpdemux)
target_link_libraries(image PRIVATE GIF::GIF)
