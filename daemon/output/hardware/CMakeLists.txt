ledmatrix_part(hardware USES config sim PACKAGES libgpiod)

# libgpiod 2 has a new API, and Debian 12 has only the old one.
if(hardware_packages_VERSION VERSION_GREATER_EQUAL 2)
  target_sources(hardware PRIVATE libgpiod/v2.c)
else()
  target_sources(hardware PRIVATE libgpiod/v1.c)
endif()
