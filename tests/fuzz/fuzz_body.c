/* Each line of the script is a Content-Type without spaces, or "-" for none, and then a body. */
#include <string.h>

#include "daemon/base/memory.h"
#include "daemon/net/api/body.h"
#include "daemon/net/api/form.h"
#include "tests/fuzz/fuzz.h"
#include "tests/fuzz/script.h"

#define BOUNDARY "--no-fuzzer-finds-5f3a9c1e7b"

enum {
	WIDTH = 8,
	HEIGHT = 2,
};

/* The readers need nothing of a sign but its budget, which therefore stands in for it. */
struct budget *__wrap_sign_budget(struct sign *sign);
struct budget *__wrap_sign_budget(struct sign *sign)
{
	return (struct budget *)sign;
}

static bool read_content(struct api_call *call)
{
	static const struct image_target target = { WIDTH, HEIGHT, FIT_CONTAIN };
	const struct api_request *request = &call->request;
	struct body body;
	bool valid = body_read_content(call, &target, &body);

	if (valid && body.kind != BODY_KEYS && !body.decoded && request->length > 0)
		assert(body.bytes == request->body && body.length == request->length);
	if (request->length == (size_t)WIDTH * HEIGHT &&
	    media_type_read(request->content_type).kind == MEDIA_BYTES)
		assert(valid && body.kind == BODY_RAW && !body.decoded);
	body_clear(&body);
	return valid;
}

static bool read_value(struct api_call *call)
{
	bool is_bare;

	return body_read_value(call, &is_bare);
}

static bool read_image(struct api_call *call)
{
	struct body body;
	bool valid = body_read_image(call, &body);

	body_clear(&body);
	return valid;
}

static const struct route routes[] = {
	{ .handle = read_content, .flags = ROUTE_READS_QUERY | ROUTE_TAKES_CONTENT },
	{ .handle = read_value, .flags = ROUTE_READS_QUERY | ROUTE_TAKES_VALUE },
	{ .handle = read_image, .flags = ROUTE_TAKES_CONTENT },
	{ .handle = body_read_keys, .flags = ROUTE_READS_QUERY },
};

static void submit(const struct route *route, struct api_request request)
{
	struct budget budget = { 0 };
	struct api_call call = { (struct sign *)&budget, .request = request, .route = route };
	size_t form_bytes = 0;

	call.url.query = json_object();
	if (!form_unwrap(&call, &form_bytes) || !route->handle(&call))
		fuzz_check_problem(&call.problem);
	/* This ends the process if a text is not UTF-8. */
	json_t *keys = json_pack("[oo?]", call.url.query, call.body);

	free(json_to_text(keys));
	json_decref(keys);
	assert(budget.spent == 0);
}

/* Whatever a file holds, it comes out of a form as it went in. */
static void upload(const uint8_t *bytes, size_t length)
{
	static const char head[] =
		BOUNDARY "\r\nContent-Disposition: form-data; filename=a\r\n\r\n";
	static const char tail[] = "\r\n" BOUNDARY "--";
	size_t head_length = sizeof(head) - 1, total = head_length + length + sizeof(tail) - 1;
	uint8_t *form = memory_new(total, 1);
	struct api_call call = { .request = { .body = form, .length = total }, .route = routes };
	size_t form_bytes = 0;

	memcpy(form, head, head_length);
	memcpy(form + head_length, bytes, length);
	memcpy(form + head_length + length, tail, sizeof(tail) - 1);
	assert(form_unwrap(&call, &form_bytes));
	assert(call.request.body == form + head_length && call.request.length == length);
	free(form);
}

int LLVMFuzzerTestOneInput(const uint8_t *bytes, size_t length)
{
	struct script script = { bytes, length };

	while (script_next(&script)) {
		char *type = script_take_word(&script);
		struct api_request request = { .content_type = strcmp(type, "-") ? type : NULL,
					       .body = script.length ? script.bytes : NULL,
					       .length = script.length };

		for (size_t i = 0; i < ARRAY_LENGTH(routes); i++)
			submit(&routes[i], request);
		if (request.length > 0 &&
		    !memmem(request.body, request.length, BOUNDARY, strlen(BOUNDARY)))
			upload(request.body, request.length);
		free(type);
	}
	return 0;
}
