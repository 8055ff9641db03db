/*
 * Pictures of scenes. A scene is drawn on the loop, since it shares glyphs and values with the
 * sign. So they are made one at a time, and each in many short turns.
 */
#pragma once

#include "daemon/net/api/call.h"

/* Answers @call, which is deferred, with the picture of the scene call.name. */
void thumbnail_start(struct api_call *call);
