/* ET6144: 12 channels by 12 scan lines. */
#include "chips/sim/register_file.h"

enum {
	CHANNELS = 12,
	LINES = 12,
};

enum {
	CONTROL2 = 0x01,
	CONTROL4 = 0x03,
};

static const struct sim_register_run runs[] = {
	{ 0x00, 0x00, .reset = 0x00, .writable = 0xff }, /* reset, oscillator, enable */
	{ 0x01, 0x01, .reset = 0x18, .writable = 0x3f }, /* scan rows, line feed */
	{ 0x02, 0x02, .reset = 0x64, .writable = 0x0f }, /* ID, blanking */
	{ 0x03, 0x03, .reset = 0x1e, .writable = 0x3f }, /* current, display */
	{ 0x10, 0x9f, .reset = 0x00, .writable = 0xff }, /* PWM */
};

/* 0 for an invalid code, which leaves the chip dark. */
static unsigned scanned_lines(const struct sim_device *device)
{
	unsigned code = sim_bits(sim_registers(device)[CONTROL2], 5, 2);

	return code <= LINES ? code : 0;
}

static double peak_ma(const struct sim_device *device, unsigned channel)
{
	return 11.25 + 1.25 * sim_bits(sim_registers(device)[CONTROL4], 5, 1);
}

static void changed(struct sim_device *device, unsigned address)
{
	if (address == CONTROL2 && scanned_lines(device) == 0)
		sim_device_misuse(device, "an invalid scan code");
}

static void shine(const struct sim_device *device, struct sim_light *light)
{
	const uint8_t *registers = sim_registers(device);

	if (sim_registers_enabled(device) && sim_bit(&registers[CONTROL4], 0))
		sim_light_matrix(light, &registers[SIM_REGISTER_LEDS], scanned_lines(device),
				 CHANNELS, device, peak_ma);
}

static const struct sim_register_map map = {
	.runs = runs,
	.run_count = sizeof(runs) / sizeof(runs[0]),
	.led_count = CHANNELS * LINES,
	.changed = changed,
};

const struct sim_model sim_et6144 = {
	.name = "ET6144",
	.addresses = { 0x32, 0x33 },
	SIM_REGISTER_MODEL(map),
	.light = shine,
};
