/* Reads a photo's orientation from its EXIF data. */
#pragma once

#include "daemon/content/image/scaler.h"

/* Sets the orientation of @input if the body of a JPEG's APP1 @segment is EXIF that states one. */
void exif_read_orientation(const uint8_t *segment, size_t length, struct scaler_input *input);
