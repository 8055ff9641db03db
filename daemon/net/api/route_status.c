/* /status and /settings */
#include "daemon/net/api/describe.h"
#include "daemon/net/api/routes.h"

bool status_get(struct api_call *call)
{
	return call_answer(call, describe_status(call->api));
}

bool settings_get(struct api_call *call)
{
	return call_answer(call, settings_to_json(sign_settings(call->sign)));
}

bool settings_patch(struct api_call *call)
{
	struct settings settings = *sign_settings(call->sign);
	struct fields fields;

	if (!call_begin_fields(call, &fields))
		return false;
	/* Beside other keys, the query's is for this request alone. By itself it can only be the
	 * setting. */
	if (call->transition_ms >= 0 &&
	    json_object_size(call->body) + json_object_size(call->url.query) == 0)
		settings.transition_ms = call->transition_ms;
	settings_read(&settings, &fields);
	if (!fields_end(&fields))
		return false;
	sign_set_settings(call->sign, &settings);
	return settings_get(call);
}
