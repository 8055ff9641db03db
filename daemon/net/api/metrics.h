/* The sign's figures in Prometheus's text format. */
#pragma once

#include "daemon/base/json.h"

#define METRICS_CONTENT_TYPE "text/plain; version=0.0.4; charset=utf-8"

/*
 * @status is the answer to GET /status, with those of /settings and /layers under these keys.
 * What it lacks is left out. The caller frees the text.
 */
char *metrics_format(const json_t *status, size_t *length);
