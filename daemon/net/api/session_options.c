#include "daemon/net/api/session_options.h"

#include <string.h>

#include "daemon/base/strings.h"
#include "daemon/content/pixels.h"
#include "daemon/show/sign/stream.h"

static bool is_word(const char *text, size_t length, const char *word)
{
	return length == strlen(word) && strncasecmp(text, word, length) == 0;
}

static enum watch_picture picture_named(const char *text, size_t length)
{
	if (is_word(text, length, "frames"))
		return WATCH_FRAMES;
	if (is_word(text, length, "leds"))
		return WATCH_LEDS;
	return is_word(text, length, "undimmed") ? WATCH_UNDIMMED : WATCH_NO_PICTURE;
}

static bool parse_watch(struct session_options *options, const char *list)
{
	for (;;) {
		size_t length = strcspn(list, ",");
		enum watch_picture picture = picture_named(list, length);

		if (is_word(list, length, "events"))
			options->events = true;
		else if (picture && (!options->picture || options->picture == picture))
			options->picture = picture;
		else
			return false;
		if (!list[length])
			return true;
		list += length + 1;
	}
}

static enum ack_kind read_ack(struct fields *fields)
{
	bool acks = false;

	if (fields_word_or_bool(fields, "ack", "loose", &acks))
		return ACK_LOOSE;
	return acks ? ACK_EXACT : ACK_NONE;
}

static void invent_name(struct session_options *options, struct api *api)
{
	do
		snprintf(options->layer, sizeof(options->layer), "stream%u", ++api->streams_named);
	while (canvas_find(sign_canvas(api->sign), options->layer));
}

bool session_options_read(struct session_options *options, struct api *api, const json_t *query,
			  struct problem *problem)
{
	const char *layer = NULL, *watch = NULL;
	struct fields fields;

	*options = (struct session_options){ .properties = stream_default_properties(api->sign) };
	fields_begin(&fields, NULL, "", problem);
	fields.query = query;
	fields_name(&fields, "layer", &layer);
	raw_read_format(&fields, &options->format);
	options->ack = read_ack(&fields);
	fields_bool(&fields, "keep", &options->keep);
	if (fields_text(&fields, "watch", &watch) && !parse_watch(options, watch))
		fields_reject(&fields, "watch",
			      "\"frames\", \"leds\", \"undimmed\", \"events\", or a picture and "
			      "events, as in \"leds,events\"");
	pixels_read_fit(&fields, &options->fit);
	stream_read_properties(&options->properties, &fields);
	if (!fields_end(&fields) || (layer && !string_check_name(layer, "layer", problem)))
		return false;

	if (layer)
		snprintf(options->layer, sizeof(options->layer), "%s", layer);
	else
		invent_name(options, api);
	return true;
}
