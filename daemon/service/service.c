#include "daemon/service/service.h"

#include "daemon/base/log.h"
#include "daemon/base/memory.h"
#include "daemon/service/internal.h"
#include "daemon/service/tools/last_run.h"

static void on_stop(struct signals *signals)
{
	struct service *service = CONTAINER_OF(signals, struct service, signals);

	service->stopping = true;
	if (!service->is_handing_over)
		uv_stop(&service->loop);
}

static void on_reload(struct signals *signals, pid_t asker)
{
	service_reload(CONTAINER_OF(signals, struct service, signals), asker);
}

static void record_run(const struct service *service, bool lit)
{
	last_run_record(service->state_dir, options_config_path(service->options),
			service->setup->config, lit);
}

void service_announce(struct service *service)
{
	const struct config *config = service->setup->config;
	const struct endpoint *listen = server_endpoint(service->server);
	bool needs_token = server_needs_token(service->server);
	char address[ENDPOINT_TEXT_SIZE];
	json_t *warning;
	size_t index;

	if (!sign_is_simulated(service->sign))
		record_run(service, true);
	service->mdns = mdns_open(config, listen, needs_token);
	service->mqtt = mqtt_open(service->api, service->show, config);

	json_array_foreach(config->warnings, index, warning)
		log_warning("%s", json_string_value(warning));
	log_info("ledmatrixd %s: %dx%d pixels on %zu %schip%s", LEDMATRIX_VERSION, config->width,
		 config->height, config->chip_count,
		 sign_is_simulated(service->sign) ? "simulated " : "",
		 config->chip_count == 1 ? "" : "s");
	if (config->chip_count == 0)
		log_warning("%s", config_advise_first_chip(config));
	if (needs_token)
		log_info("clients need the token in %s/token", service->state_dir);
	endpoint_format(listen, address);
	log_info("listening on http://%s/", address);
}

void service_withdraw(struct service *service)
{
	mdns_close(service->mdns);
	mqtt_close(service->mqtt);
}

static bool open_network(struct service *service, struct problem *problem)
{
	const struct setup *setup = service->setup;

	service->server = server_new(&service->loop, &service->ports, service->api,
				     sign_budget(service->sign), problem);
	if (!service->server || !server_prepare(service->server, setup->config, &setup->listen,
						service->state_dir, problem))
		return false;
	server_commit(service->server);
	if (!inputs_open(&service->inputs, service->sign, &service->ports, setup->config,
			 &setup->listen, problem)) {
		if (json_object_get(setup->overlay, "inputs"))
			problem_locate(problem, "%s/" OVERLAY_DOCUMENT ".json", service->state_dir);
		return false;
	}
	inputs_start(service->inputs);
	return true;
}

/* A second daemon often has the first one's port too, and its user should hear of both at once. */
static void log_if_port_is_busy(struct service *service)
{
	struct endpoint listen = service->setup->listen;
	struct problem problem;
	struct port port;

	if (port_open(&port, &service->ports, SOCK_STREAM, &listen, NULL, &problem))
		port_close(&port);
	else
		log_error("%s", problem.detail);
}

/* The folder comes first, so that a second daemon is refused before it touches anything. */
static bool start(struct service *service, struct problem *problem)
{
	struct setup *setup = service->setup;

	service->state_dir = options_state_dir(service->options);
	service->folder = folder_open(service->state_dir, problem);
	if (!service->folder) {
		log_if_port_is_busy(service);
		return false;
	}
	service->sign = sign_new(&service->loop, setup->config, setup->hardware,
				 setup_take_canvas(setup), problem);
	/* Buses that were set over the network can only be put right there, so it has to answer. */
	if (!service->sign || (!json_object_get(setup->overlay, "buses") &&
			       !output_has_a_bus(sign_output(service->sign), problem)))
		return false;
	service->show =
		show_open(service->sign, service->folder, options_config_path(service->options));
	remote_open(service);
	service->api = api_new(service->show, &service->configurer);
	return open_network(service, problem);
}

/* Clients go, and their changes reach the disk, while there is still a sign. */
static void stop(struct service *service, bool started)
{
	bool drove_chips = started && !sign_is_simulated(service->sign);

	signals_close(&service->signals);
	supervisor_close(service->supervisor);
	service_withdraw(service);
	inputs_close(service->inputs);
	server_stop(service->server);
	show_close(service->show);

	server_free(service->server);
	api_free(service->api);
	sign_free(service->sign);
	if (drove_chips)
		record_run(service, false);
	folder_close(service->folder);
	uv_run(&service->loop, UV_RUN_DEFAULT);
	uv_loop_close(&service->loop);
	zone_switch_close(&service->zone);
	free(service->askers);
	free(service->state_dir);
}

bool service_run(const struct options *options, struct setup *setup, struct problem *problem)
{
	struct service service = { .options = options,
				   .setup = setup,
				   .signals = { on_stop, on_reload } };
	int error = uv_loop_init(&service.loop);

	if (error)
		return problem_set(problem, PROBLEM_UNAVAILABLE, "cannot start the event loop: %s",
				   uv_strerror(error));
	/* Before anything is lit, so that no signal can end the process with the LEDs on. */
	if (!signals_open(&service.signals, &service.loop, problem))
		return false;

	zone_switch_open(&service.zone);
	zone_switch_set(&service.zone, setup->config->timezone);

	bool started = start(&service, problem);
	if (started) {
		service_announce(&service);
		service.supervisor = supervisor_open(service.sign, server_endpoint(service.server));
		uv_run(&service.loop, UV_RUN_DEFAULT);
	}
	stop(&service, started);
	return started;
}
