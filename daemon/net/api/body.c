#include "daemon/net/api/body.h"

#include <string.h>

#include "daemon/base/encoding.h"
#include "daemon/base/memory.h"
#include "daemon/base/strings.h"
#include "daemon/content/image/raw.h"
#include "daemon/net/api/data_url.h"
#include "daemon/net/api/sniff.h"

enum {
	/* "......" is a text, but this many bytes of one colour are a frame of the wrong size. */
	LEAST_FLAT_FRAME = 32,
	LEAST_SLOW_BYTES = 16 << 10,
};

static struct body body_of(const struct api_request *request)
{
	return (struct body){ .bytes = request->length ? request->body : (const uint8_t *)"",
			      .length = request->length,
			      .type = media_type_read(request->content_type) };
}

void body_clear(struct body *body)
{
	if (body->decoded)
		budget_release(body->budget, body->share);
	free(body->decoded);
	*body = (struct body){ BODY_KEYS };
}

static char *text_of(const struct body *body, struct problem *problem)
{
	if (body->length > LIMIT_JSON_BYTES) {
		problem_describe(problem, PROBLEM_TOO_LARGE,
				 "the body has %zu bytes; the limit of a text is %d characters",
				 body->length, LIMIT_TEXT_CHARACTERS);
		return NULL;
	}

	char *text = encoding_read_text(body->bytes, body->length, body->type.charset, problem);
	size_t length = text ? strlen(text) : 0;

	while (length > 0 && (text[length - 1] == '\n' || text[length - 1] == '\r'))
		text[--length] = '\0';
	return text;
}

char *body_read_text(const struct api_request *request, struct problem *problem)
{
	struct body body = body_of(request);

	return text_of(&body, problem);
}

/* Fails if the body is compressed, or a kind of file that no route takes. */
static bool check_kind(struct api_call *call, const struct body *body)
{
	if (call->request.compression)
		return problem_set(&call->problem, PROBLEM_UNSUPPORTED,
				   "the body's Content-Encoding is %s; send it uncompressed",
				   call->request.compression);
	return sniff_check_kind(body->bytes, body->length, &call->problem);
}

/* Some tools encode a body that is JSON already, which makes it a JSON string. */
static bool parse(struct api_call *call, const struct body *body)
{
	json_t *value =
		json_parse_declared(body->bytes, body->length, body->type.charset, &call->problem);
	const uint8_t *inner = (const uint8_t *)json_string_value(value);
	size_t length = json_string_length(value);

	if (inner && sniff_opens_like_json(inner, length))
		call->body = json_parse_request(inner, length, &call->problem);
	else
		call->body = json_incref(value);
	json_decref(value);
	return call->body;
}

/* For a body that could not be read, on a route that takes only @wanted. Returns false. */
static bool explain(struct api_call *call, const struct body *body, const char *wanted)
{
	if (image_is_recognised(body->bytes, body->length))
		return problem_set(&call->problem, PROBLEM_UNSUPPORTED,
				   "the body is an image, but this route takes %s", wanted);
	check_kind(call, body);
	return false;
}

bool body_read_keys(struct api_call *call)
{
	if (call->body || call->request.length == 0)
		return true;

	struct body body = body_of(&call->request);

	return parse(call, &body) || explain(call, &body, "JSON or a form");
}

/* JSON with a mistake should be refused, and not shown on the sign. */
static bool is_meant_as_json(const struct body *body)
{
	return sniff_opens_like_json(body->bytes, body->length) ||
	       (body->type.kind != MEDIA_TEXT && sniff_holds_json(body->bytes, body->length));
}

/* Gives @body room for @length decoded bytes. */
static bool claim_room(struct api_call *call, struct body *body, size_t length)
{
	body->budget = sign_budget(call->sign);
	body->share = length;
	if (!budget_claim(body->budget, 0, length, &call->problem))
		return false;
	body->decoded = memory_new(length, 1);
	return true;
}

/* A form that has no key, as from `curl --data-urlencode TEXT`. */
static bool undo_escapes(struct api_call *call, struct body *body)
{
	if (!strstr(body->type.name, "urlencoded") || !sniff_is_escaped(body->bytes, body->length))
		return true;
	if (!claim_room(call, body, body->length))
		return false;

	char *text = (char *)body->decoded;
	size_t length = url_unescape((const char *)body->bytes, body->length, true, text);

	/* Otherwise it only looked like one, as "50%face" does. */
	if (string_valid_length(text, length) == length &&
	    sniff_is_legible(body->decoded, length)) {
		body->bytes = body->decoded;
		body->length = length;
	}
	return true;
}

/* Makes it the @key of call.body. A JSON string, as jq prints one, loses its quotes. */
static bool take_text(struct api_call *call, const struct body *body, const char *key,
		      bool *is_bare)
{
	char *text = text_of(body, &call->problem);

	if (!text)
		return false;

	json_t *quoted = *text == '"' && body->type.kind != MEDIA_TEXT
				 ? json_loads(text, JSON_DECODE_ANY, NULL)
				 : NULL;

	*is_bare = !quoted;
	call->body = json_pack("{so}", key, quoted ? quoted : json_string(text));
	free(text);
	return true;
}

static bool read_value(struct api_call *call, const struct body *body, bool *is_bare)
{
	bool valid = is_meant_as_json(body) ? parse(call, body)
					    : take_text(call, body, "value", is_bare);

	return valid || explain(call, body, "a number or a text");
}

bool body_read_value(struct api_call *call, bool *is_bare)
{
	struct body body = body_of(&call->request);
	bool valid =
		body.length == 0 || (undo_escapes(call, &body) && read_value(call, &body, is_bare));

	body_clear(&body);
	return valid;
}

static bool decode_data_url(struct api_call *call, struct body *body, const uint8_t *text,
			    size_t length)
{
	char type[MEDIA_TYPE_SIZE];

	if (!claim_room(call, body, length))
		return false;

	bool valid =
		data_url_decode(text, length, body->decoded, &body->length, type, &call->problem);

	body->bytes = body->decoded;
	body->type = media_type_read(type);
	return valid;
}

/*
 * A file may be spelt out as text, and that within a JSON string: the websocket's and MQTT's calls
 * can carry it in no other way.
 */
static bool open_spelt_file(struct api_call *call, struct body *body)
{
	/* Decoding that much would hold up the loop, so it is left to the image's decoder. */
	if (body->length > LEAST_SLOW_BYTES && data_url_opens_image(body->bytes, body->length)) {
		body->kind = BODY_IMAGE;
		body->is_spelt = true;
		return true;
	}

	struct problem for_later;
	json_t *string = body->type.kind == MEDIA_JSON && *body->bytes == '"'
				 ? json_parse_request(body->bytes, body->length, &for_later)
				 : NULL;
	const uint8_t *text = string ? (const uint8_t *)json_string_value(string) : body->bytes;
	size_t length = string ? json_string_length(string) : body->length;
	bool valid = data_url_is_recognised(text, length)
			     ? decode_data_url(call, body, text, length)
			     : undo_escapes(call, body);

	json_decref(string);
	return valid;
}

bool body_read_image(struct api_call *call, struct body *body)
{
	*body = body_of(&call->request);
	body->kind = BODY_IMAGE;
	return open_spelt_file(call, body) &&
	       (image_is_recognised(body->bytes, body->length) || check_kind(call, body));
}

/* Whether it has no control characters, once it is decoded. Bytes in no known encoding pass. */
static bool is_legible(const struct body *body)
{
	struct problem unused;
	bool is_wide = encoding_is_wide(body->bytes, body->length) ||
		       string_starts_like(body->type.charset, "utf-16");

	if (!is_wide || body->length > LIMIT_JSON_BYTES)
		return sniff_is_legible(body->bytes, body->length);

	char *text = text_of(body, &unused);
	bool legible = text && sniff_is_legible((const uint8_t *)text, strlen(text));

	free(text);
	return legible;
}

static bool take_layer_text(struct api_call *call, const struct body *body)
{
	bool is_bare;

	if (json_object_get(call->url.query, "text"))
		return problem_set(
			&call->problem, PROBLEM_INVALID,
			"text: there is one in the body and one beside it; send only one");
	return take_text(call, body, "text", &is_bare);
}

/* A body with the length of a raw frame is one, unless it is plainly something else. */
static bool read_at_frame_length(struct api_call *call, struct body *body)
{
	enum media_kind declared = body->type.kind;
	bool has_brace = sniff_opens_with_brace(body->bytes, body->length);

	if ((has_brace || declared == MEDIA_JSON) && parse(call, body))
		return true;
	if (has_brace && declared == MEDIA_JSON)
		return false;
	if (is_meant_as_json(body) && is_legible(body) &&
	    !sniff_is_one_color(body->bytes, body->length))
		return parse(call, body);
	if (declared == MEDIA_TEXT && is_legible(body) && take_layer_text(call, body))
		return true;
	body->kind = BODY_RAW;
	return true;
}

/* For a body of no declared type. Zero bytes between letters could as well be dark pixels. */
static bool seems_text(const struct body *body)
{
	size_t foreign = 0;

	if (body->length >= LEAST_FLAT_FRAME && sniff_is_one_color(body->bytes, body->length))
		return false;
	if (encoding_mark_length(body->bytes, body->length) || *body->type.charset)
		return is_legible(body);
	if (body->length > LIMIT_JSON_BYTES || !sniff_is_legible(body->bytes, body->length))
		return false;
	/* Mostly ASCII is a text in some code page, which the error should say. */
	for (size_t i = 0; i < body->length; i++)
		foreign += body->bytes[i] >= 0x80;
	return 2 * foreign <= body->length ||
	       string_valid_length((const char *)body->bytes, body->length) == body->length;
}

static bool read_at_other_length(struct api_call *call, struct body *body)
{
	enum media_kind declared = body->type.kind;
	bool has_brace = sniff_opens_with_brace(body->bytes, body->length);
	bool must_be_json = declared == MEDIA_JSON || is_meant_as_json(body) ||
			    (has_brace && declared != MEDIA_TEXT);

	/* fetch() declares any string as a text, "{}" too. */
	if ((must_be_json || has_brace) && parse(call, body))
		return true;
	if (!check_kind(call, body) || declared == MEDIA_JSON || (must_be_json && is_legible(body)))
		return false;
	if (declared == MEDIA_MULTIPART)
		return problem_set(&call->problem, PROBLEM_INVALID,
				   "the body is declared as a multipart form, but has no boundary");
	if (declared == MEDIA_OTHER && is_legible(body))
		return problem_set(
			&call->problem, PROBLEM_UNSUPPORTED,
			"a body of the type %.60s cannot be shown; send JSON, text/plain, "
			"a form, an image or raw pixels",
			body->type.name);
	if (declared == MEDIA_TEXT || (declared == MEDIA_UNDECLARED && seems_text(body)))
		return take_layer_text(call, body);
	body->kind = declared == MEDIA_IMAGE ? BODY_IMAGE : BODY_RAW;
	return true;
}

/* Declared bytes that are not as many as a frame's may be a text under the wrong type. */
static bool refuse_as_pixels(struct api_call *call, const struct image_target *target,
			     const struct body *body)
{
	enum pixel_format format = PIXEL_FORMAT_UNSTATED;

	raw_check(body->length, target->width, target->height, &format, &call->problem);
	string_append(call->problem.detail, sizeof(call->problem.detail),
		      "; to show it as a text, send it as the key \"text\"");
	return false;
}

static bool fits_raw(const struct body *body, const struct image_target *target)
{
	return raw_format_of(body->length, target->width, target->height) != PIXEL_FORMAT_UNSTATED;
}

static bool is_declared_raw(const struct api_call *call, const struct image_target *target,
			    const struct body *body)
{
	return json_object_get(call->url.query, "format") ||
	       (body->type.kind == MEDIA_BYTES && fits_raw(body, target));
}

static bool classify(struct api_call *call, const struct image_target *target, struct body *body)
{
	if (image_is_recognised(body->bytes, body->length))
		body->kind = BODY_IMAGE;
	if (body->kind == BODY_IMAGE || body->length == 0)
		return true;
	if (fits_raw(body, target))
		return read_at_frame_length(call, body);
	return read_at_other_length(call, body) && (body->kind != BODY_RAW || !seems_text(body) ||
						    refuse_as_pixels(call, target, body));
}

bool body_read_content(struct api_call *call, const struct image_target *target, struct body *body)
{
	*body = body_of(&call->request);
	if (is_declared_raw(call, target, body)) {
		body->kind = BODY_RAW;
		return fits_raw(body, target) || check_kind(call, body);
	}
	if (!open_spelt_file(call, body) || !classify(call, target, body))
		return false;
	if (json_is_string(call->body) || json_is_number(call->body))
		call->body = json_pack("{so}", "text", call->body);
	return true;
}
