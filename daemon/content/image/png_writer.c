#include "daemon/content/image/png_writer.h"

#include <png.h>
#include <string.h>

#include "daemon/base/memory.h"
#include "daemon/content/image/bitmap.h"

static void write_rows(png_structp png, const uint8_t *rgb, int width, int height, int scale)
{
	size_t columns = (size_t)width * (size_t)scale;
	uint8_t *row = memory_new(columns, PIXEL_RGB);

	for (int y = 0; y < height; y++, rgb += (size_t)width * PIXEL_RGB) {
		for (size_t x = 0; x < columns; x++)
			memcpy(row + x * PIXEL_RGB, rgb + x / (size_t)scale * PIXEL_RGB, PIXEL_RGB);
		for (int i = 0; i < scale; i++)
			png_write_row(png, row);
	}
	free(row);
}

/* Only a lack of memory can fail here, and libpng then aborts, as memory_new() would. */
uint8_t *png_from_rgb(const uint8_t *rgb, int width, int height, int scale, size_t *length)
{
	png_structp png =
		memory_require(png_create_write_struct(PNG_LIBPNG_VER_STRING, NULL, NULL, NULL));
	png_infop info = memory_require(png_create_info_struct(png));
	char *bytes = NULL;
	FILE *file = memory_require(open_memstream(&bytes, length));

	png_init_io(png, file);
	/* A client waits for it, so use the fastest level. Repeated rows still shrink well. */
	png_set_compression_level(png, 1);
	png_set_filter(png, 0, PNG_FILTER_UP);
	png_set_IHDR(png, info, (png_uint_32)(width * scale), (png_uint_32)(height * scale), 8,
		     PNG_COLOR_TYPE_RGB, PNG_INTERLACE_NONE, PNG_COMPRESSION_TYPE_DEFAULT,
		     PNG_FILTER_TYPE_DEFAULT);
	png_write_info(png, info);
	write_rows(png, rgb, width, height, scale);
	png_write_end(png, NULL);
	png_destroy_write_struct(&png, &info);
	fclose(file);
	return memory_require(bytes);
}
