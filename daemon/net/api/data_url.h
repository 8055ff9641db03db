/* Files that are written out as text: a data: URL, or an image in bare base64. */
#pragma once

#include <stdint.h>

#include "daemon/base/problem.h"
#include "daemon/net/api/media_type.h"

bool data_url_is_recognised(const uint8_t *text, size_t length);
/*
 * For what is recognised. @bytes has room for @length, and gets the file. @type gets what the URL
 * declares it as, or "".
 */
bool data_url_decode(const uint8_t *text, size_t length, uint8_t *bytes, size_t *decoded_length,
		     char type[MEDIA_TYPE_SIZE], struct problem *problem);
/* Whether @text is recognised, and starts as an image does. It reads only that start. */
bool data_url_opens_image(const uint8_t *text, size_t length);
/* As data_url_decode(), over the text itself. */
bool data_url_decode_in_place(uint8_t *text, size_t *length, struct problem *problem);
