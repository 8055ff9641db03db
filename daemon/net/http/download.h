/* A reply that is made while it is sent, and only as fast as the client takes it. */
#pragma once

#include "daemon/net/http/exchange.h"

struct download;

/* Takes over @backup. @carrier must outlive the download, and that its reply. */
struct download *download_new(struct http_carrier *carrier, struct backup *backup);
struct MHD_Response *download_reply(struct download *download);
/* Ends the reply as incomplete. Both take NULL. */
void download_abort(struct download *download);
void download_free(struct download *download);
