/* What bytes look like, whatever they are declared as. Any of them could also be raw pixels. */
#pragma once

#include <stddef.h>
#include <stdint.h>

#include "daemon/base/problem.h"

/* Whether there is no control character but those of a command's output. Any encoding will do. */
bool sniff_is_legible(const uint8_t *bytes, size_t length);
/* Whether they are one pixel again and again. A colour's bytes may spell anything. */
bool sniff_is_one_color(const uint8_t *bytes, size_t length);

/* These three take any Unicode encoding, and JSON with mistakes. */

/* Whether the first character is a brace. */
bool sniff_opens_with_brace(const uint8_t *bytes, size_t length);
/* Whether they start with an object's first key. "{inside}" and "[ok] done" do not. */
bool sniff_opens_like_json(const uint8_t *bytes, size_t length);
/* Whether they have a brace and a quoted key anywhere, such as after a comment. */
bool sniff_holds_json(const uint8_t *bytes, size_t length);

/* Whether they are legible, and start with a key and "=". */
bool sniff_is_form(const uint8_t *bytes, size_t length);
/* Whether they are a text in a URL's escapes, with at least one: "Hi+there%21". */
bool sniff_is_escaped(const uint8_t *bytes, size_t length);
/* Fails, and names it, for a common kind of file that is neither image nor text. */
bool sniff_check_kind(const uint8_t *bytes, size_t length, struct problem *problem);
