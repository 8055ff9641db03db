/* What the service's own files share. */
#pragma once

#include "daemon/automation/automation.h"
#include "daemon/inputs/inputs.h"
#include "daemon/mdns/mdns.h"
#include "daemon/mqtt/mqtt.h"
#include "daemon/service/setup.h"
#include "daemon/service/signals.h"
#include "daemon/service/supervisor.h"
#include "daemon/state/stored_settings.h"
#include "daemon/transport/server.h"

enum {
	SERVICE_MAX_ASKERS = 16,
};

struct service {
	const struct options *options;
	struct setup *setup;
	char *state_dir;
	uv_loop_t loop;
	struct signals signals;

	struct sign *sign;
	struct store *store;
	struct stored_settings *stored_settings;
	struct state *state;
	struct automation *automation;
	struct api *api;
	struct server *server;
	struct inputs *inputs;
	struct mdns *mdns;
	struct mqtt *mqtt;
	struct supervisor *supervisor;

	bool stopping;
	bool reloading;                   /* waiting for the disk, */
	pid_t askers[SERVICE_MAX_ASKERS]; /* on behalf of these */
	size_t asker_count;
};

/* Tells the network and the log of the present configuration. */
void service_announce(struct service *service);
/* Ends what that started. */
void service_withdraw(struct service *service);
/* Reads the configuration again, shortly. @asker is as in struct signals. */
void service_reload(struct service *service, pid_t asker);
