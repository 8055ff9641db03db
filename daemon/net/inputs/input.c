#include "daemon/net/inputs/input.h"

#include "daemon/base/log.h"
#include "daemon/base/memory.h"
#include "daemon/net/inputs/groups.h"
#include "daemon/net/inputs/opc_server.h"
#include "daemon/net/socket/datagrams.h"
#include "daemon/show/sign/stream.h"

enum {
	PORT_ATTEMPTS = 8,
	COMPLAINT_MS = 60000, /* between two lines in the log */
};

struct input {
	struct sign *sign;
	struct input_config config;
	struct receiver *receiver;
	struct stream *streams[INPUT_MAX_LAYERS];
	uint64_t quiet_until_ms;
	uv_timer_t timer;

	struct datagrams *datagrams;
	struct datagrams *loopback; /* see keep_loopback() */
	struct opc_server *opc_server;
	struct groups *groups;
};

static uint64_t now_of(const struct input *input)
{
	return uv_now(sign_loop(input->sign));
}

static struct stream *open_stream(const struct input *input, size_t layer)
{
	struct layer_properties properties = input->config.properties;
	char name[LIMIT_NAME_LENGTH + 1];

	input_config_layer_name(&input->config, layer, name);
	properties.z += (int)layer;
	if (layer > 0 && properties.blend == BLEND_NORMAL)
		properties.blend = BLEND_KEY;
	return stream_open(input->sign, name, &properties, "");
}

static void credit(const struct input *input, struct stream *stream, const struct sender *sender)
{
	char address[ENDPOINT_TEXT_SIZE], text[ENDPOINT_TEXT_SIZE + 16];

	peer_format(&sender->peer, address);
	snprintf(text, sizeof(text), "%s %s", input->config.protocol->name, address);
	stream_set_sender(stream, text);
}

static bool show(void *context, size_t layer, const uint8_t *pixels, enum pixel_format format,
		 const struct sender *sender)
{
	struct input *input = context;
	struct problem problem;

	if (!input->streams[layer])
		input->streams[layer] = open_stream(input, layer);
	if (sender)
		credit(input, input->streams[layer], sender);
	if (stream_show(input->streams[layer], pixels, input->config.pixel_count * format, format,
			&problem))
		return true;
	if (now_of(input) >= input->quiet_until_ms) {
		log_warning("%s: %s", input->config.protocol->name, problem.detail);
		input->quiet_until_ms = now_of(input) + COMPLAINT_MS;
	}
	return false;
}

static void hide(void *context, size_t layer)
{
	struct input *input = context;

	stream_close(input->streams[layer], false);
	input->streams[layer] = NULL;
}

static bool shows(void *context, size_t layer)
{
	const struct input *input = context;

	return input->streams[layer] && stream_has_layer(input->streams[layer]);
}

static void on_timer(uv_timer_t *timer)
{
	struct input *input = timer->data;

	/* If the loop was held up, packets that wait in the queue must not pass for silence. */
	datagrams_read(input->datagrams);
	datagrams_read(input->loopback);

	uint64_t now_ms = now_of(input), next_ms = receiver_tick(input->receiver, now_ms);

	if (next_ms == MOMENT_NEVER)
		uv_timer_stop(timer);
	else
		uv_timer_start(timer, on_timer, next_ms - now_ms, 0);
}

/* One tick serves all the packets of a turn of the loop. */
static void on_fed(void *context)
{
	struct input *input = context;

	uv_timer_start(&input->timer, on_timer, 0, 0);
}

static void on_datagram(void *context, const uint8_t *bytes, size_t length, const struct peer *peer,
			struct replier replier)
{
	struct input *input = context;
	uint16_t sync_universe =
		receiver_take(input->receiver, bytes, length, peer, replier, now_of(input));

	if (sync_universe && input->groups)
		groups_add(input->groups, sync_universe);
	on_fed(input);
}

static struct datagrams *open_datagrams(struct input *input, struct ports *ports,
					struct endpoint *endpoint, struct problem *problem)
{
	const struct protocol *protocol = input->config.protocol;

	return datagrams_open(sign_loop(input->sign), ports, endpoint,
			      protocol->shares_port ? protocol->name : NULL, on_datagram, input,
			      problem);
}

/*
 * Of two sockets that share a port on all addresses, the later gets the unicast packets. So a
 * sender on this machine would get its own. A socket on the very address comes before both.
 */
static void keep_loopback(struct input *input, struct ports *ports)
{
	struct peer bound = peer_of(&input->config.listen);
	struct endpoint loopback = input->config.listen;
	struct problem problem;

	if (input->config.protocol->shares_port && peer_is_wildcard(&bound) &&
	    endpoint_parse(&loopback, "127.0.0.1", &problem))
		input->loopback = open_datagrams(input, ports, &loopback, &problem);
}

static bool bind_once(struct input *input, struct ports *ports, struct problem *problem)
{
	uv_loop_t *loop = sign_loop(input->sign);

	input->datagrams = open_datagrams(input, ports, &input->config.listen, problem);
	if (!input->datagrams || input->config.protocol != &opc_protocol)
		return input->datagrams;
	input->opc_server = opc_server_open(loop, ports, &input->config, input->receiver, on_fed,
					    input, problem);
	return input->opc_server;
}

/* OPC wants one number for UDP and TCP. With port 0, UDP may get one that is busy for TCP. */
static bool bind_ports(struct input *input, struct ports *ports, struct problem *problem)
{
	struct endpoint wanted = input->config.listen;

	for (int attempt = 1; !bind_once(input, ports, problem); attempt++) {
		if (peer_of(&wanted).port != 0 || attempt == PORT_ATTEMPTS)
			return false;
		datagrams_close(input->datagrams);
		input->config.listen = wanted;
	}
	return true;
}

static void join_groups(struct input *input)
{
	const struct input_config *config = &input->config;
	struct peer bound = peer_of(&config->listen);

	if (peer_is_wildcard(&bound))
		input->groups = groups_open(sign_loop(input->sign), (unsigned)config->universe,
					    config->part_count);
	else if (!endpoint_is_loopback(&config->listen))
		log_warning(
			"inputs.sacn: multicast does not reach a single address; set \"listen\" "
			"to \"0.0.0.0\", or \"multicast\" to false");
}

struct input *input_open(struct sign *sign, struct ports *ports, const struct input_config *config,
			 struct problem *problem)
{
	struct input *input = memory_new(1, sizeof(*input));

	input->sign = sign;
	input->config = *config;
	input->receiver = receiver_new(&input->config, (struct screen){ show, hide, shows, input });
	uv_timer_init(sign_loop(sign), &input->timer);
	input->timer.data = input;
	if (!bind_ports(input, ports, problem)) {
		problem_locate(problem, "inputs.%s.listen", config->protocol->name);
		input_close(input);
		return NULL;
	}
	keep_loopback(input, ports);
	if (config->multicast)
		join_groups(input);
	return input;
}

void input_succeed(struct input *input, const struct input *old)
{
	receiver_succeed(input->receiver, old->receiver);
}

void input_start(struct input *input)
{
	char address[ENDPOINT_TEXT_SIZE];

	datagrams_start(input->datagrams);
	datagrams_start(input->loopback);
	opc_server_start(input->opc_server);
	endpoint_format(&input->config.listen, address);
	log_info("receiving %s on %s", input->config.protocol->name, address);
}

static void on_closed(uv_handle_t *timer)
{
	free(timer->data);
}

void input_close(struct input *input)
{
	groups_close(input->groups);
	opc_server_close(input->opc_server);
	datagrams_close(input->datagrams);
	datagrams_close(input->loopback);
	receiver_free(input->receiver);
	for (size_t i = 0; i < INPUT_MAX_LAYERS; i++)
		hide(input, i);
	uv_close((uv_handle_t *)&input->timer, on_closed);
}

json_t *input_describe(const struct input *input)
{
	return receiver_describe(input->receiver, now_of(input));
}
