/* A call as one JSON message. */
#include <string.h>

#include "daemon/base/base64.h"
#include "daemon/base/fields.h"
#include "daemon/base/memory.h"
#include "daemon/net/api/api.h"

#define API_PREFIX "/api/v1"

struct api_call *api_submit_message(struct api *api, const json_t *message,
				    const struct api_client *client, api_reply_fn *reply,
				    void *context)
{
	struct api_request request = { .method = "GET", .client = *client };
	struct problem problem;
	struct fields fields;

	fields_begin(&fields, message, "", &problem);
	fields_value(&fields, "id");
	fields_name(&fields, "method", &request.method);
	fields_require(&fields, "path");
	fields_name(&fields, "path", &request.target);

	const json_t *body = fields_null(&fields, "body") ? NULL : fields_value(&fields, "body");
	if (!fields_end(&fields)) {
		struct api_response response;

		api_response_set_problem(&response, &problem);
		reply(context, &response);
		return NULL;
	}

	char *text = body ? json_to_text(body) : NULL;
	if (strncmp(request.target, API_PREFIX "/", strlen(API_PREFIX "/")) == 0)
		request.target += strlen(API_PREFIX);
	request.content_type = "application/json";
	request.body = (const uint8_t *)text;
	request.length = text ? strlen(text) : 0;

	struct api_call *call = api_submit(api, &request, reply, context);
	free(text);
	return call;
}

json_t *api_response_to_message(json_t *id, struct api_response *response)
{
	json_t *message = json_pack("{sO? si sO?}", "id", id, "status", response->status, "body",
				    response->json);

	if (response->bytes) {
		char *encoded = base64_encode(response->bytes, response->length);

		json_object_set_new(message, "body",
				    json_pack("{ss ss}", "content_type", response->content_type,
					      "base64", encoded));
		free(encoded);
	}
	api_response_clear(response);
	return message;
}
