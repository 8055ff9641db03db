/* What the service's own files share. */
#pragma once

#include "daemon/net/http/server.h"
#include "daemon/net/inputs/inputs.h"
#include "daemon/net/mdns/mdns.h"
#include "daemon/net/mqtt/mqtt.h"
#include "daemon/service/setup.h"
#include "daemon/service/signals.h"
#include "daemon/service/supervisor.h"
#include "daemon/show/automation/automation.h"
#include "daemon/show/scenes/stored_settings.h"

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
