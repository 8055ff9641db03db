#include "daemon/net/api/hidden.h"

#include "daemon/show/canvas/stack.h"

/* Takes over @detail. @name may be NULL. */
static void report(json_t *reply, const char *by, const char *name, json_t *detail)
{
	json_object_set_new(reply, "hidden",
			    json_pack("{ss ss? so}", "by", by, "name", name, "detail", detail));
}

bool hidden_report_darkness(const struct sign *sign, json_t *reply)
{
	const struct settings *settings = sign_settings(sign);

	if (!settings->on)
		report(reply, "off", NULL, json_string("the sign is off"));
	else if (settings->brightness == 0)
		report(reply, "brightness", NULL, json_string("the sign's brightness is 0"));
	return !settings->on || settings->brightness == 0;
}

static void report_hider(json_t *reply, const struct layer *hider)
{
	if (hider->put_up)
		report(reply, "message", hider->name,
		       json_sprintf(
			       "it is hidden by what was put up as \"%s\", until that is taken "
			       "down",
			       hider->name));
	else if (hider->feed.stream)
		report(reply, "stream", hider->name,
		       json_sprintf("it is hidden by the stream \"%s\"", hider->name));
	else
		report(reply, "layer", hider->name,
		       json_sprintf("it is hidden by the layer \"%s\", at z %d", hider->name,
				    hider->properties.z));
}

void hidden_report_layer(const struct sign *sign, const struct layer *layer, json_t *reply)
{
	const struct notifications *notifications = sign_notifications(sign);

	if (!layer_is_visible(layer) || hidden_report_darkness(sign, reply))
		return;

	const struct layer *hider = stack_hider(sign_canvas(sign), layer, moment_now());

	if (hider)
		report_hider(reply, hider);
	else if (notifications->count > 0)
		report(reply, "notification", notifications->queue[0]->id,
		       json_string("it is hidden until the notifications have been shown"));
}
