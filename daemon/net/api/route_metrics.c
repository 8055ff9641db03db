/* /metrics */
#include "daemon/net/api/describe.h"
#include "daemon/net/api/metrics.h"
#include "daemon/net/api/routes.h"

bool metrics_get(struct api_call *call)
{
	json_t *status = describe_status(call->api);
	size_t length;

	json_object_set_new(status, "settings", settings_to_json(sign_settings(call->sign)));
	json_object_set_new(status, "layers", describe_layers(sign_canvas(call->sign)));

	char *text = metrics_format(status, &length);
	json_decref(status);
	return call_answer_bytes(call, METRICS_CONTENT_TYPE, (uint8_t *)text, length);
}
