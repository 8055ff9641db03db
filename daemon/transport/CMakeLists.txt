ledmatrix_part(transport USES api PACKAGES libmicrohttpd libwebsockets)
