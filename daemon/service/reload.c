/* Going over to another configuration, whole or not at all. */
#include <string.h>

#include "daemon/base/log.h"
#include "daemon/service/internal.h"

static bool is_open(struct sign *sign, const char *device)
{
	const struct config *config = sign_config(sign);
	struct bus_status status = { 0 };

	for (size_t bus = 0; bus < config->bus_count; bus++) {
		if (strcmp(config->buses[bus].device, device) == 0)
			output_bus_status(sign_output(sign), bus, &status);
	}
	return status.open;
}

/* What would not start is not taken either. The problem is the first bus's. */
static bool has_a_bus(struct sign *sign, const struct setup *fresh, struct problem *problem)
{
	for (size_t i = fresh->config->bus_count; i-- > 0;) {
		const struct bus_config *config = &fresh->config->buses[i];

		if (is_open(sign, config->device))
			return true;

		struct bus *bus = fresh->hardware->ops->open_bus(fresh->hardware, config, problem);
		if (bus) {
			bus->ops->close(bus);
			return true;
		}
	}
	return fresh->config->bus_count == 0;
}

static bool json_same(const json_t *a, const json_t *b)
{
	return a == b || json_equal(a, b);
}

static bool inputs_differ(const struct setup *a, const struct setup *b)
{
	return !json_same(a->config->inputs, b->config->inputs) ||
	       !endpoint_equals(&a->listen, &b->listen) || a->config->width != b->config->width ||
	       a->config->height != b->config->height ||
	       strcmp(a->config->name, b->config->name) != 0;
}

static bool reopen_inputs(struct service *service, const struct setup *setup,
			  struct problem *problem)
{
	inputs_close(service->inputs);
	return inputs_open(&service->inputs, service->sign, setup->config, &setup->listen, problem);
}

/* The steps that can fail, and so are undone. Inputs that are the same keep their senders. */
static bool move_ports(struct service *service, const struct setup *fresh, struct problem *problem)
{
	bool moves_inputs = inputs_differ(service->setup, fresh);
	struct problem lost;

	if ((!moves_inputs || reopen_inputs(service, fresh, problem)) &&
	    server_reconfigure(service->server, fresh->config, &fresh->listen, service->state_dir,
			       problem))
		return true;
	if (moves_inputs && !reopen_inputs(service, service->setup, &lost))
		log_error("%s", lost.detail);
	return false;
}

/* Leaves the old setup in @fresh. */
static void go_over(struct service *service, struct setup *fresh)
{
	struct setup old = *service->setup;

	service_withdraw(service);
	sign_reconfigure(service->sign, fresh->config, fresh->hardware, setup_take_canvas(fresh));
	*service->setup = *fresh;
	*fresh = old;
	stored_settings_reload(service->stored_settings);
	if (!json_same(old.config->layers, service->setup->config->layers))
		state_forget_base_scene(service->state);

	sign_notify(service->sign, SIGN_RELOADED, 0);
	sign_notify(service->sign, SIGN_SETTINGS, 0);
	sign_notify(service->sign, SIGN_LAYERS, 0);
	service_announce(service);
}

static bool reload(struct service *service)
{
	struct problem problem;
	struct setup fresh;
	bool taken = setup_load(&fresh, service->options, &problem) &&
		     has_a_bus(service->sign, &fresh, &problem) &&
		     move_ports(service, &fresh, &problem);

	if (taken) {
		go_over(service, &fresh);
		log_info("reloaded");
	} else {
		log_error("not reloaded: %s", problem.detail);
		supervisor_note_refusal(service->supervisor, &problem);
	}
	setup_clear(&fresh);
	return taken;
}

static void on_flushed(void *context, const struct problem *problem)
{
	struct service *service = context;

	if (state_is_busy(service->state)) {
		store_flush(service->store, on_flushed, service);
		return;
	}

	bool reloaded = !service->stopping && reload(service);

	while (service->asker_count > 0)
		signals_answer(service->askers[--service->asker_count], reloaded);
	service->reloading = false;
	api_hold_changes(service->api, false);
}

/* A layer that is waiting for the disk was built with the old fonts, so those must end first. */
void service_reload(struct service *service, pid_t asker)
{
	if (asker && service->asker_count < SERVICE_MAX_ASKERS)
		service->askers[service->asker_count++] = asker;
	if (service->reloading)
		return;
	service->reloading = true;
	api_hold_changes(service->api, true);
	store_flush(service->store, on_flushed, service);
}
