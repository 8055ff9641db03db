#include "daemon/service/handover.h"

#include <string.h>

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

/* The daemon would not start without a bus that opens. The problem is that of the first bus. */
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

static bool bind_ports(struct service *service, struct handover *next, struct problem *problem)
{
	const struct setup *setup = &next->setup;

	/* A new `listen` replaces the inputs too, so otherwise no port is about to close. */
	next->replaces_inputs = inputs_differ(service->setup, setup);
	if (next->replaces_inputs)
		ports_offer(&service->ports);

	bool bound = server_prepare(service->server, setup->config, &setup->listen,
				    service->state_dir, problem) &&
		     (!next->replaces_inputs ||
		      inputs_open(&next->inputs, service->sign, &service->ports, setup->config,
				  &setup->listen, problem));

	ports_keep(&service->ports);
	if (!bound)
		server_abandon(service->server);
	return bound;
}

/* A sign whose adapter is unplugged can still be given another name. */
static bool keeps_stored_buses(const struct setup *running, const struct setup *fresh)
{
	const json_t *buses = json_object_get(fresh->overlay, "buses");

	return buses && json_equal_as_text(buses, json_object_get(running->overlay, "buses"));
}

bool handover_prepare(struct service *service, struct handover *next, struct problem *problem)
{
	struct setup *setup = &next->setup;

	if (!keeps_stored_buses(service->setup, setup) && !has_a_bus(service->sign, setup, problem))
		return false;
	next->output = sign_prepare_output(service->sign, setup->config, setup->hardware, problem);
	if (next->output && bind_ports(service, next, problem))
		return true;
	output_free(next->output);
	return false;
}

void handover_abandon(struct service *service, struct handover *next)
{
	inputs_close(next->inputs);
	server_abandon(service->server);
	output_free(next->output);
}

void handover_commit(struct service *service, struct handover *next)
{
	struct setup old = *service->setup, *fresh = &next->setup;

	service_withdraw(service);
	server_commit(service->server);
	if (next->replaces_inputs) {
		inputs_succeed(next->inputs, service->inputs);
		inputs_close(service->inputs);
		service->inputs = next->inputs;
		inputs_start(service->inputs);
	}
	zone_switch_set(&service->zone, fresh->config->timezone);
	sign_reconfigure(service->sign, fresh->config, fresh->hardware, setup_take_canvas(fresh),
			 next->output);
	*service->setup = *fresh;
	*fresh = old;
}

void handover_announce(struct service *service)
{
	sign_notify(service->sign, SIGN_RELOADED, 0);
	sign_notify(service->sign, SIGN_SETTINGS, 0);
	sign_notify(service->sign, SIGN_LAYERS, 0);
	service_announce(service);
}
