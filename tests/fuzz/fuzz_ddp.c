#include "tests/fuzz/packets.h"

int LLVMFuzzerTestOneInput(const uint8_t *bytes, size_t length)
{
	packets_play("ddp", bytes, length);
	return 0;
}
