#include "tests/bench/timing/chores.h"

#include <string.h>
#include <uv.h>

#include "daemon/base/base64.h"
#include "daemon/base/memory.h"
#include "daemon/base/unicode.h"

#define HIDDEN "/layers/hidden?visible=false"
#define PHOTO_HEAD "P6 2000 1500 255\n"

enum {
	PHOTO_BYTES = 2000 * 1500 * 3,
	DIFFERENT_CHARACTERS = 1000,
	FIRST_LATIN = 0xC0,
	FIRST_CHINESE = 0x4E00,
};

static struct blob blob_of(char *text)
{
	return (struct blob){ text, strlen(text) };
}

static struct blob text_from(uint32_t first, const char *keys)
{
	char text[4 * DIFFERENT_CHARACTERS] = "";

	for (uint32_t code = first; code < first + DIFFERENT_CHARACTERS; code++)
		unicode_append(text, sizeof(text), code);
	return blob_of(memory_format("{\"text\": \"%s\"%s}", text, keys));
}

static struct blob make_truetype(const struct subject *subject, unsigned round)
{
	return text_from(FIRST_LATIN, ", \"font\": \"sans\", \"size\": 32");
}

static struct blob make_chinese(const struct subject *subject, unsigned round)
{
	return text_from(FIRST_CHINESE + round % 16 * DIFFERENT_CHARACTERS, "");
}

static struct blob make_bitmap_text(const struct subject *subject, unsigned round)
{
	return blob_of(memory_format("{\"text\": \"Hello\", \"font\": \"10x20\", \"size\": %u}",
				     20 * (1 + round % 12)));
}

static struct blob make_photo(const struct subject *subject, unsigned round)
{
	struct blob photo = { memory_new(strlen(PHOTO_HEAD) + PHOTO_BYTES, 1),
			      strlen(PHOTO_HEAD) + PHOTO_BYTES };

	for (size_t i = (size_t)(stpcpy(photo.bytes, PHOTO_HEAD) - photo.bytes); i < photo.length;
	     i++)
		photo.bytes[i] = (char)(i * i >> 7);
	return photo;
}

static struct blob make_data_url(const struct subject *subject, unsigned round)
{
	struct blob photo = make_photo(subject, round);
	char *digits = base64_encode((const uint8_t *)photo.bytes, photo.length);
	struct blob url = blob_of(memory_format("data:image/x-portable-pixmap;base64,%s", digits));

	free(digits);
	free(photo.bytes);
	return url;
}

static struct blob fetch_backup(const struct subject *subject, unsigned round)
{
	return client_request(subject->port, "GET", "/backup", (struct blob){ 0 });
}

static struct blob make_name(const struct subject *subject, unsigned round)
{
	return blob_of(memory_format("{\"name\": \"Sign %u\"}", round));
}

static struct blob make_longest_text(const struct subject *subject, unsigned round)
{
	return blob_of(memory_format("{\"text\": \"%0*u\"}", LIMIT_TEXT_CHARACTERS, round));
}

const struct chore *chore_at(size_t index)
{
	static const struct chore chores[] = {
		{ "The canvas as a PNG, 64 times its size", "GET", "/frame?scale=64" },
		{ "A thumbnail with effects and TrueType", "GET", "/scenes/lettered/thumbnail" },
		{ "1,000 different TrueType characters", "PUT", HIDDEN, make_truetype },
		{ "1,000 different Chinese characters", "PUT", HIDDEN, make_chinese },
		{ "The longest text", "PUT", HIDDEN, make_longest_text },
		{ "A bitmap font's first use", "PUT", HIDDEN, make_bitmap_text },
		{ "A photo of 9 MB", "PUT", HIDDEN, make_photo },
		{ "That photo as a data: URL", "PUT", HIDDEN, make_data_url },
		{ "The OpenAPI document", "GET", "/openapi.json" },
		{ "The status", "GET", "/status" },
		{ "A backup", "GET", "/backup" },
		{ "256 x 256 as a PNG, 8 times its size", "GET", "/frame?scale=8",
		  .kind = CHORE_ON_LARGEST_CANVAS },
		{ "A thumbnail of 256 x 256 with effects", "GET", "/scenes/plain/thumbnail",
		  .kind = CHORE_ON_LARGEST_CANVAS },
		{ "Showing that scene with TrueType", "POST", "/scenes/lettered/show",
		  .kind = CHORE_CHANGES_PICTURE },
		{ "Restoring a backup", "PUT", "/backup", fetch_backup, CHORE_CHANGES_PICTURE },
		{ "Changing the configuration", "PATCH", "/config", make_name, CHORE_HOLDS_LOOP },
	};

	return index < ARRAY_LENGTH(chores) ? &chores[index] : NULL;
}

static void save_scene(const struct subject *subject, const char *path, const char *text_layer)
{
	struct blob body = blob_of(memory_format("{\"layers\": {\"sea\": {\"effect\": \"plasma\"}, "
						 "\"rings\": {\"effect\": \"ripple\", "
						 "\"opacity\": 0.5}, \"words\": %s}}",
						 text_layer));

	free(client_request(subject->port, "PUT", path, body).bytes);
	free(body.bytes);
}

void chores_prepare(const struct subject *subject)
{
	struct blob truetype = make_truetype(subject, 0);

	save_scene(subject, "/scenes/plain", "{\"text\": \"Open until late\"}");
	save_scene(subject, "/scenes/lettered", truetype.bytes);
	free(truetype.bytes);
}

struct blob chore_make_body(const struct chore *chore, const struct subject *subject,
			    unsigned round)
{
	return chore->make_body ? chore->make_body(subject, round) : (struct blob){ 0 };
}

uint64_t chore_run(const struct chore *chore, const struct subject *subject, struct blob body)
{
	uint64_t start_ns = uv_hrtime();
	struct blob reply = client_request(subject->port, chore->method, chore->path, body);
	uint64_t ns = uv_hrtime() - start_ns;

	free(reply.bytes);
	free(body.bytes);
	return ns;
}
