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

/* A large body is put in as text, since jansson would look at each of its characters twice. */
static char *body_text(const struct api_response *response)
{
	if (!response->bytes)
		return json_to_text(response->json ? response->json : json_null());
	if (strcmp(response->content_type, "application/json") == 0)
		return memory_format("%.*s", (int)response->length, (const char *)response->bytes);

	char *encoded = base64_encode(response->bytes, response->length);
	char *text = memory_format("{\"content_type\":\"%s\",\"base64\":\"%s\"}",
				   response->content_type, encoded);

	free(encoded);
	return text;
}

char *api_response_to_message(const char *id_text, struct api_response *response)
{
	char *body = body_text(response);
	char *text = memory_format("{\"id\":%s,\"status\":%d,\"body\":%s}",
				   id_text ? id_text : "null", response->status, body);

	free(body);
	api_response_clear(response);
	return text;
}
