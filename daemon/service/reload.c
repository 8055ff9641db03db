/*
 * Going over to another configuration, whole or not at all. First all that can fail is done, beside
 * what is running. Only then is anything let go.
 */
#include <string.h>

#include "daemon/base/log.h"
#include "daemon/base/memory.h"
#include "daemon/service/internal.h"

/* What a reload has made ready. */
struct successor {
	struct setup setup;
	struct output *output;
	bool replaces_inputs; /* inputs that are the same stay, and so keep their senders */
	struct inputs *inputs;
};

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

static bool bind_ports(struct service *service, struct successor *next, struct problem *problem)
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

static bool prepare(struct service *service, struct successor *next, struct problem *problem)
{
	struct setup *setup = &next->setup;

	if (!setup_load(setup, service->options, problem) ||
	    !has_a_bus(service->sign, setup, problem))
		return false;
	next->output = sign_prepare_output(service->sign, setup->config, setup->hardware, problem);
	if (next->output && bind_ports(service, next, problem))
		return true;
	output_free(next->output);
	return false;
}

/* Nothing here can fail. It leaves the old setup in @next. */
static void go_over(struct service *service, struct successor *next)
{
	struct setup old = *service->setup, *fresh = &next->setup;

	service_withdraw(service);
	server_commit(service->server);
	if (next->replaces_inputs) {
		inputs_succeed(next->inputs, service->inputs);
		inputs_close(service->inputs);
		service->inputs = next->inputs;
		inputs_announce(service->inputs);
	}
	sign_reconfigure(service->sign, fresh->config, fresh->hardware, setup_take_canvas(fresh),
			 next->output);
	*service->setup = *fresh;
	*fresh = old;
	show_reload(service->show);

	sign_notify(service->sign, SIGN_RELOADED, 0);
	sign_notify(service->sign, SIGN_SETTINGS, 0);
	sign_notify(service->sign, SIGN_LAYERS, 0);
	service_announce(service);
}

static bool reload(struct service *service)
{
	struct successor next = { 0 };
	struct problem problem;
	bool prepared = prepare(service, &next, &problem);

	if (prepared) {
		go_over(service, &next);
		log_info("reloaded");
	} else {
		log_error("not reloaded: %s", problem.detail);
		supervisor_note_refusal(service->supervisor, &problem);
	}
	setup_clear(&next.setup);
	return prepared;
}

static void on_turn(struct change_request *request, struct change *change)
{
	struct service *service = CONTAINER_OF(request, struct service, reload);
	bool reloaded = !service->stopping && reload(service);

	while (service->asker_count > 0)
		signals_answer(service->askers[--service->asker_count], reloaded);
	change_end(change);
}

/* A reload takes its turn among the changes, since one under way has layers in the old fonts. */
void service_reload(struct service *service, pid_t asker)
{
	if (asker) {
		service->askers =
			memory_resize(service->askers, service->asker_count + 1, sizeof(asker));
		service->askers[service->asker_count++] = asker;
	}
	service->reload.begin = on_turn;
	change_request(service->show->store, &service->reload);
}
