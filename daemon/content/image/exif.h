/* Reads a photo's orientation from its EXIF data. */
#pragma once

#include "daemon/content/image/scaler.h"

/*
 * Sets the orientation of @input if @bytes are EXIF that states one. They may start with the name
 * "Exif", as they do in a JPEG and as some programs write them in a PNG or WebP.
 */
void exif_read_orientation(const uint8_t *bytes, size_t length, struct scaler_input *input);
