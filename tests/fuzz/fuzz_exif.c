/* Each line of the script is EXIF data, as a JPEG, PNG or WebP holds it. */
#include <string.h>

#include "daemon/content/image/exif.h"
#include "tests/fuzz/fuzz.h"
#include "tests/fuzz/script.h"

int LLVMFuzzerTestOneInput(const uint8_t *bytes, size_t length)
{
	struct script script = { bytes, length };

	while (script_next(&script)) {
		struct scaler_input input = { 0 };

		exif_read_orientation(script.bytes, script.length, &input);
		assert(input.shrunk_shift == 0);
		/* Only the tag turns a photo, in either byte order. */
		if (input.transposed || input.mirrored || input.last_first)
			assert(memmem(script.bytes, script.length, "\x01\x12", 2) ||
			       memmem(script.bytes, script.length, "\x12\x01", 2));
	}
	return 0;
}
