ledmatrix_part(mdns USES config Threads::Threads PACKAGES avahi-client)
