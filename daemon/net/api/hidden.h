/* Telling a client why what it has sent cannot be seen, under the key "hidden" of a reply. */
#pragma once

#include "daemon/show/sign/sign.h"

/* Each leaves @reply alone if nothing is in the way. */

/* For a sign that is off, or at brightness 0. Says whether it is. */
bool hidden_report_darkness(const struct sign *sign, json_t *reply);
/* For that, or else for whatever covers all of @layer. */
void hidden_report_layer(const struct sign *sign, const struct layer *layer, json_t *reply);
