/*
 * Going over to another configuration, whole or not at all. First all that can fail is done, beside
 * what is running. Only then is anything let go. It all happens within one change.
 */
#pragma once

#include "daemon/service/internal.h"

/* What has been made ready. Start it zeroed, and fill in the setup. */
struct handover {
	struct setup setup;
	struct output *output;
	bool replaces_inputs; /* inputs that are the same stay, and so keep their senders */
	struct inputs *inputs;
};

/* Starts the bus threads and binds the ports. The loop may run before one of the next two. */
bool handover_prepare(struct service *service, struct handover *next, struct problem *problem);
void handover_abandon(struct service *service, struct handover *next);
/*
 * Cannot fail. It leaves the old setup in @next. The caller brings the show into line, and then
 * calls handover_announce().
 */
void handover_commit(struct service *service, struct handover *next);
void handover_announce(struct service *service);
