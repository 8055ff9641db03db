ledmatrix_part(mqtt USES api Threads::Threads PACKAGES libmosquitto)
