#include "daemon/net/inputs/input_config.h"

#include <string.h>
#include <sys/param.h>

#include "daemon/base/memory.h"
#include "daemon/base/strings.h"
#include "daemon/net/inputs/protocol.h"
#include "daemon/show/sign/stream.h"

enum {
	DEFAULT_UNIVERSE_SIZE = 510,
	LONGEST_LAYER_NAME = LIMIT_NAME_LENGTH - 3, /* leaves room for "-15" */
};

#define SHORTEST_TIMEOUT 0.05
#define LONGEST_TIMEOUT (366 * 86400.0)

static const struct protocol *const protocols[INPUT_PROTOCOLS] = {
	&ddp_protocol, &sacn_protocol, &artnet_protocol, &opc_protocol, &flaschen_protocol,
};

static void read_listen(struct input_config *input, struct fields *fields)
{
	struct problem problem;
	char standard[8];
	const char *text;

	snprintf(standard, sizeof(standard), ":%u", input->protocol->port);
	endpoint_parse(&input->listen, standard, &problem);
	fields_trimmed(fields, "listen");
	if (fields_text(fields, "listen", &text) && !endpoint_parse(&input->listen, text, &problem))
		fields_fail(fields, "listen", "%s", problem.detail);
}

static void read_allow(struct input_config *input, struct fields *fields)
{
	const json_t *list = fields_list(fields, "allow");
	size_t count = json_array_size(list);

	if (list && (count == 0 || count > INPUT_MAX_NETWORKS)) {
		fields_fail(fields, "allow",
			    "must list from 1 to %d networks; leave it out to allow all",
			    INPUT_MAX_NETWORKS);
		return;
	}
	for (size_t i = 0; i < count; i++) {
		const char *text = json_string_value(json_array_get(list, i));
		char found[96];

		if (text && network_parse(&input->allowed[i], text))
			continue;
		json_describe_value(json_array_get(list, i), found, sizeof(found));
		fields_fail(fields, "allow",
			    "must list addresses or networks, such as \"192.168.1.0/24\" or "
			    "\"fd00::/8\", not %s",
			    found);
	}
	input->allowed_count = count;
}

static void read_layer(struct input_config *input, struct fields *fields)
{
	static const char *const formats[] = { "rgb", "gray", "rgbw", NULL };
	static const int channels[] = { PIXEL_RGB, PIXEL_GRAY, CHANNELS_RGBW };
	const char *name = input->protocol->name;
	struct problem problem;
	int format = 0;

	if (fields_name(fields, "layer", &name) && !string_check_name(name, "layer", &problem))
		fields_fail(fields, "layer", "%s", problem.detail);
	if (strlen(name) > LONGEST_LAYER_NAME)
		fields_fail(fields, "layer", "must have %d characters at most", LONGEST_LAYER_NAME);
	snprintf(input->layer, sizeof(input->layer), "%s", name);
	stream_read_properties(&input->properties, fields);
	input->pixel_count = (size_t)input->properties.width * input->properties.height;
	fields_word(fields, "format", formats, &format);
	input->channels = channels[format];
}

static void read_universes(struct input_config *input, struct fields *fields)
{
	const struct protocol *protocol = input->protocol;
	int bytes = (int)input->pixel_count * input->channels;

	input->universe = protocol->lowest_universe;
	input->universe_size = DEFAULT_UNIVERSE_SIZE;
	input->sequence_check = true;
	fields_int(fields, "universe", UNIT_NONE, protocol->lowest_universe,
		   protocol->highest_universe, &input->universe);
	fields_int(fields, "universe_size", UNIT_NONE, 1, DMX_SLOTS, &input->universe_size);
	fields_bool(fields, "sequence_check", &input->sequence_check);

	int count = (bytes + input->universe_size - 1) / input->universe_size;

	if (count > INPUT_MAX_UNIVERSES)
		fields_fail(fields, "universe_size",
			    "the layer's %d channels would take %d universes; the limit is %d",
			    bytes, count, INPUT_MAX_UNIVERSES);
	if (input->universe + count - 1 > protocol->highest_universe)
		fields_fail(fields, "universe",
			    "the layer takes %d universes, so the first must be %d at most", count,
			    protocol->highest_universe - count + 1);
	input->part_count = (size_t)count;
}

static bool read_input(struct input_config *input, const json_t *object, struct problem *problem)
{
	const struct protocol *protocol = input->protocol;
	double timeout = protocol->timeout;
	struct fields fields;
	char path[32];

	snprintf(path, sizeof(path), "inputs.%s", protocol->name);
	fields_begin(&fields, object, path, problem);
	read_listen(input, &fields);
	read_allow(input, &fields);
	read_layer(input, &fields);
	fields_number(&fields, "timeout", UNIT_SECONDS, SHORTEST_TIMEOUT, LONGEST_TIMEOUT,
		      &timeout);
	input->timeout_ms = (uint64_t)(timeout * 1000);
	input->yield_ms = MIN(protocol->yield_ms, input->timeout_ms);
	fields_bool(&fields, "hold", &input->hold);
	input->part_count = protocol->parts == PARTS_PIXELS ? input->pixel_count : 1;
	if (protocol->parts == PARTS_UNIVERSES)
		read_universes(input, &fields);
	if (protocol == &sacn_protocol) {
		input->multicast = true;
		fields_bool(&fields, "multicast", &input->multicast);
	}
	if (protocol == &ddp_protocol)
		fields_int(&fields, "offset", UNIT_NONE, 0, INT32_MAX, &input->offset);
	return fields_end(&fields);
}

/* Two inputs on one layer would take it from each other with every frame. */
static void check_own_layer(const struct input_config *input, const struct input_config *earlier,
			    struct fields *fields)
{
	char name[LIMIT_NAME_LENGTH + 1];

	/* Only the last protocol, flaschen, has several layers, so @earlier has just one. */
	for (size_t i = 0; i < input_config_layer_count(input); i++) {
		input_config_layer_name(input, i, name);
		if (strcmp(name, earlier->layer) == 0)
			fields_fail(fields, input->protocol->name,
				    "%s has the layer \"%s\" too; give each input its own",
				    earlier->protocol->name, name);
	}
}

static void name_sign(struct input_config *input, const char *name)
{
	snprintf(input->sign_name, sizeof(input->sign_name), "%s", name ? name : "");
	input->sign_name[string_valid_length(input->sign_name, strlen(input->sign_name))] = '\0';
}

bool input_configs_read(struct input_configs *configs, const struct config *config,
			const struct endpoint *api_endpoint, struct problem *problem)
{
	struct fields fields;

	configs->count = 0;
	fields_begin(&fields, config->inputs, "inputs", problem);
	for (size_t i = 0; i < ARRAY_LENGTH(protocols); i++) {
		const json_t *object = fields_object(&fields, protocols[i]->name);
		struct input_config *input = &configs->items[configs->count];
		struct problem inner;

		if (!object)
			continue;
		*input = (struct input_config){
			.protocol = protocols[i],
			.listen = *api_endpoint,
			.properties = layer_properties_default(config->width, config->height),
		};
		input->properties.z = STREAM_Z;
		name_sign(input, config->name);
		if (!read_input(input, object, &inner))
			fields_adopt(&fields, &inner);
		for (size_t j = 0; j < configs->count; j++)
			check_own_layer(input, &configs->items[j], &fields);
		configs->count++;
	}
	return fields_end(&fields);
}

bool input_config_allows(const struct input_config *config, const struct peer *peer)
{
	for (size_t i = 0; i < config->allowed_count; i++) {
		if (network_holds(&config->allowed[i], peer))
			return true;
	}
	return config->allowed_count == 0;
}

size_t input_config_layer_count(const struct input_config *config)
{
	return 1 + config->protocol->upper_layers;
}

bool input_config_same_layers(const struct input_config *config, const struct input_config *other)
{
	return config->protocol == other->protocol && strcmp(config->layer, other->layer) == 0 &&
	       config->properties.width == other->properties.width &&
	       config->pixel_count == other->pixel_count && config->channels == other->channels &&
	       config->universe_size == other->universe_size;
}

void input_config_layer_name(const struct input_config *config, size_t index,
			     char name[LIMIT_NAME_LENGTH + 1])
{
	memcpy(name, config->layer, sizeof(config->layer));
	if (index > 0)
		string_append(name, sizeof(config->layer), "-%zu", index);
}
