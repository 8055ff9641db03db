/* The sign's figures in Prometheus's text format. */
#pragma once

#include "daemon/base/json.h"

#define METRICS_CONTENT_TYPE "text/plain; version=0.0.4; charset=utf-8"

/*
 * @status is the answer to GET /status, with the answers to /settings and /layers added under the
 * keys "settings" and "layers". Metrics that it lacks are left out. The caller frees the text.
 */
char *metrics_format(const json_t *status, size_t *length);
