#include "tests/bench/workload/walls.h"

#include <err.h>
#include <string.h>

#include "daemon/base/memory.h"

#define CHIP(model, address, x, y, more)                                                           \
	"{\"model\": \"" #model "\", \"address\": \"" #address "\", \"x\": " #x                    \
	", \"y\": " #y more "},"
#define BOARD(id, address, x)                                                                      \
	"{\"board\": \"" id "\", \"address\": \"" #address "\", \"x\": " #x "},"

/* clang-format off */
const struct bench_wall bench_four_et61128 = {
	"Four ET61128",
	CHIP(ET61128, 0x28, 0, 0, "")
	CHIP(ET61128, 0x29, 16, 0, "")
	CHIP(ET61128, 0x2A, 0, 8, "")
	CHIP(ET61128, 0x2B, 16, 8, "")
};

const struct bench_wall bench_five_models = {
	"Five models",
	CHIP(ET61128, 0x2A, 0, 2, "")
	CHIP(ET6144, 0x32, 16, 0, "")
	CHIP(ET61629, 0x3C, 28, 1, "")
	CHIP(ET6296Y, 0x63, 44, 3, "")
	CHIP(ET6038, 0x3A, 53, 3, ", \"channels\": 6, \"lines\": 6")
};

const struct bench_wall bench_three_charlieplexed = {
	"Three 16x9 CharliePlex",
	BOARD("adafruit-charlieplex-16x9", 0x74, 0)
	BOARD("adafruit-charlieplex-16x9", 0x75, 16)
	BOARD("adafruit-charlieplex-16x9", 0x76, 32)
};

const struct bench_wall bench_rgb_matrix = {
	"13x9 RGB matrix",
	BOARD("adafruit-rgb-matrix-13x9", 0x30, 0)
};
/* clang-format on */

struct config *bench_wall_configure(const struct bench_wall *wall, unsigned hz)
{
	char *text = memory_format(
		"{\"buses\": [{\"device\": \"/dev/i2c-1\", \"hz\": %u, \"chips\": [%s]}]}", hz,
		wall->chips);
	struct problem problem;
	struct config *config = config_parse(text, strlen(text), wall->name, &problem);

	if (!config)
		errx(EXIT_FAILURE, "%s", problem.detail);
	free(text);
	return config;
}
