ledmatrix_part(service USES inputs mdns mqtt transport PACKAGES libsystemd)
