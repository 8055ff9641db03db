/* What the query of a websocket's URL asks for. */
#pragma once

#include "daemon/content/image/raw.h"
#include "daemon/net/api/call.h"
#include "daemon/net/api/watch.h"

enum ack_kind {
	ACK_NONE,
	ACK_EXACT,
	ACK_LOOSE, /* lets small changes be put off, of any frame but the last */
};

struct session_options {
	char layer[LIMIT_NAME_LENGTH + 1];
	struct layer_properties properties;
	enum pixel_format format;
	enum fit fit;
	enum ack_kind ack;
	bool keep;
	enum watch_picture picture;
	bool events;
};

bool session_options_read(struct session_options *options, struct api *api, const json_t *query,
			  struct problem *problem);
