add_subdirectory(tools)
ledmatrix_part(service USES inputs mdns mqtt http tools PACKAGES libsystemd)
