/* What the service's own files share. */
#pragma once

#include "daemon/net/api/configurer.h"
#include "daemon/net/http/server.h"
#include "daemon/net/inputs/inputs.h"
#include "daemon/net/mdns/mdns.h"
#include "daemon/net/mqtt/mqtt.h"
#include "daemon/service/setup.h"
#include "daemon/service/signals.h"
#include "daemon/service/supervisor.h"
#include "daemon/service/zone_switch.h"
#include "daemon/show/show.h"

struct service {
	const struct options *options;
	struct setup *setup;
	char *state_dir;
	uv_loop_t loop;
	struct signals signals;
	struct zone_switch zone;

	struct folder *folder;
	struct sign *sign;
	struct show *show;
	struct api *api;
	struct ports ports;
	struct server *server;
	struct inputs *inputs;
	struct mdns *mdns;
	struct mqtt *mqtt;
	struct supervisor *supervisor;

	struct configurer configurer;
	struct sign_reporter reporter;

	bool stopping;
	bool is_handing_over; /* and waits for the disk, so the loop must go on until that is done
			       */
	struct change_request reload;
	pid_t *askers; /* the processes that wait for the outcome of that reload */
	size_t asker_count;
};

/* Tells the network, the log and --darken of the present configuration. */
void service_announce(struct service *service);
/* Ends what that started on the network. */
void service_withdraw(struct service *service);
/* Reads the configuration again, shortly. @asker is as in struct signals. */
void service_reload(struct service *service, pid_t asker);

/* Once there is a show: holds the overlay's document, and fills in service.configurer. */
void remote_open(struct service *service);
/* After the file has been read: forgets the stored keys that an edit has overruled. */
void remote_follow_file(struct service *service);
