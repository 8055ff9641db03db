/* Encodes pixels as a PNG image. */
#pragma once

#include <stddef.h>
#include <stdint.h>

/* Encodes RGB pixels, each as a square of @scale. The caller frees the result. */
uint8_t *png_from_rgb(const uint8_t *rgb, int width, int height, int scale, size_t *length);
