#include "daemon/service.h"

#include <signal.h>
#include <systemd/sd-daemon.h>

#include "daemon/automation/automation.h"
#include "daemon/base/log.h"
#include "daemon/base/memory.h"
#include "daemon/inputs/inputs.h"
#include "daemon/mdns/mdns.h"
#include "daemon/mqtt/mqtt.h"
#include "daemon/state/stored_settings.h"
#include "daemon/transport/server.h"

static const int stop_signals[] = { SIGTERM, SIGINT, SIGHUP };

struct service {
	uv_loop_t loop;
	uv_signal_t signals[ARRAY_LENGTH(stop_signals)];
	char *state_dir;
	struct hardware *hardware;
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
};

static void on_stop_signal(uv_signal_t *handle, int number)
{
	uv_stop(handle->loop);
}

/* Before anything is lit, so that no signal can end the process with the LEDs on. */
static void catch_signals(struct service *service)
{
	signal(SIGPIPE, SIG_IGN);
	signal(SIGXFSZ, SIG_IGN);
	for (size_t i = 0; i < ARRAY_LENGTH(stop_signals); i++) {
		uv_signal_init(&service->loop, &service->signals[i]);
		uv_signal_start(&service->signals[i], on_stop_signal, stop_signals[i]);
		uv_unref((uv_handle_t *)&service->signals[i]);
	}
}

static void announce(const struct service *service, const struct config *config)
{
	char address[ENDPOINT_TEXT_SIZE];
	json_t *warning;
	size_t index;

	json_array_foreach(config->warnings, index, warning)
		log_warning("%s", json_string_value(warning));
	log_info("ledmatrixd %s: %dx%d pixels on %zu %schip%s", LEDMATRIX_VERSION, config->width,
		 config->height, config->chip_count,
		 sign_is_simulated(service->sign) ? "simulated " : "",
		 config->chip_count == 1 ? "" : "s");
	if (server_needs_token(service->server))
		log_info("clients need the token in %s/token", service->state_dir);
	endpoint_format(server_endpoint(service->server), address);
	log_info("listening on http://%s/", address);
	sd_notifyf(0, "READY=1\nSTATUS=Listening on %s", address);
}

static bool start(struct service *service, const struct options *options,
		  const struct config *config, struct canvas *canvas, struct problem *problem)
{
	struct endpoint listen = config->listen;

	service->state_dir = options_state_dir(options);
	service->hardware =
		options->simulate ? hardware_new_simulated(config) : hardware_new_linux();
	service->sign = sign_new(&service->loop, config, service->hardware, canvas, problem);
	if (!service->sign ||
	    (options->listen && !endpoint_parse(&listen, options->listen, problem)))
		return false;
	service->store = store_open(&service->loop, service->state_dir);
	service->state = state_open(service->sign, service->store);
	service->stored_settings =
		stored_settings_open(service->sign, service->store, options_config_path(options));
	service->automation = automation_open(service->state);
	service->api = api_new(service->state, service->automation);
	service->server = server_new(&service->loop, service->api, config, &listen,
				     service->state_dir, problem);
	return service->server && inputs_open(&service->inputs, service->api, config,
					      server_endpoint(service->server), problem);
}

/* A second signal would end a single uv_run() early. */
static void run_dry(uv_loop_t *loop)
{
	while (uv_run(loop, UV_RUN_DEFAULT))
		continue;
}

/* Clients go, and their changes reach the disk, while there is still a sign. */
static void stop(struct service *service)
{
	mdns_close(service->mdns);
	mqtt_close(service->mqtt);
	inputs_close(service->inputs);
	server_stop(service->server);
	automation_stop(service->automation);
	run_dry(&service->loop);
	stored_settings_close(service->stored_settings);
	run_dry(&service->loop);

	server_free(service->server);
	api_free(service->api);
	automation_free(service->automation);
	state_free(service->state);
	store_close(service->store);
	sign_free(service->sign);

	for (size_t i = 0; i < ARRAY_LENGTH(stop_signals); i++)
		uv_close((uv_handle_t *)&service->signals[i], NULL);
	run_dry(&service->loop);
	uv_loop_close(&service->loop);
	service->hardware->ops->free(service->hardware);
	free(service->state_dir);
}

bool service_run(const struct options *options, const struct config *config, struct canvas *canvas,
		 struct problem *problem)
{
	struct service service = { 0 };
	int error = uv_loop_init(&service.loop);

	if (error) {
		canvas_free(canvas);
		return problem_set(problem, PROBLEM_UNAVAILABLE, "cannot start the event loop: %s",
				   uv_strerror(error));
	}
	catch_signals(&service);

	bool started = start(&service, options, config, canvas, problem);
	if (started) {
		service.mdns = mdns_open(config, server_endpoint(service.server),
					 server_needs_token(service.server));
		service.mqtt = mqtt_open(service.api, config);
		announce(&service, config);
		uv_run(&service.loop, UV_RUN_DEFAULT);
		sd_notify(0, "STOPPING=1");
	}
	stop(&service);
	return started;
}
