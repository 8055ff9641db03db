#include "daemon/config/address.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

#include "daemon/base/strings.h"

enum {
	LARGEST_BYTE = 0xFF,
};

/* Returns -1 unless @text is a number from 0 to 255. Plain digits are decimal, as in JSON. */
static int byte_from_text(const char *text)
{
	text += strspn(text, " ");

	bool prefixed = strncasecmp(text, "0x", 2) == 0;
	const char *digits = prefixed ? text + 2 : text;
	size_t length = strspn(digits, "0123456789abcdefABCDEF");
	bool suffixed = !prefixed && (digits[length] == 'h' || digits[length] == 'H');
	bool decimal = !prefixed && !suffixed && strspn(digits, "0123456789") == length;
	const char *rest = digits + length + suffixed;
	unsigned long number = strtoul(digits, NULL, decimal ? 10 : 16);

	return length > 0 && !rest[strspn(rest, " ")] && number <= LARGEST_BYTE ? (int)number : -1;
}

static int byte_from_json(const json_t *value)
{
	if (json_is_string(value))
		return byte_from_text(json_string_value(value));

	double number = json_is_number(value) ? json_number_value(value) : -1;
	return number >= 0 && number <= LARGEST_BYTE && number == floor(number) ? (int)number : -1;
}

static void list_addresses(const struct chip_model *model, char *text, size_t size)
{
	for (size_t i = 0; i < model->address_count; i++)
		string_append(text, size, "%s0x%02X (%s)",
			      string_list_separator(i, model->address_count),
			      model->addresses[i].address, model->addresses[i].strap);
}

/*
 * Says why @byte is no address of @model, and guesses what was meant. Datasheets print the address
 * shifted left by its read bit, and often without the "0x".
 */
static void explain(const struct chip_model *model, unsigned byte, const char *choices,
		    struct fields *fields)
{
	unsigned as_hex = byte / 100 * 0x100 + byte / 10 % 10 * 0x10 + byte % 10;
	unsigned meant = chip_model_address(model, as_hex) ? as_hex : as_hex >> 1;

	if (chip_model_address(model, as_hex) ||
	    (chip_model_address(model, meant) && !chip_model_address(model, byte >> 1)))
		fields_fail(fields, "address",
			    "%u in decimal is 0x%02X; did you mean %s0x%02X? %s can be at %s", byte,
			    byte, meant == as_hex ? "" : "the 7-bit address ", meant, model->name,
			    choices);
	else if (chip_model_address(model, byte >> 1))
		fields_fail(fields, "address",
			    "0x%02X is an 8-bit address; write the 7-bit address, 0x%02X", byte,
			    byte >> 1);
	else
		fields_fail(fields, "address", "%s cannot be at 0x%02X; use %s", model->name, byte,
			    choices);
}

const struct chip_address *address_read(const struct chip_model *model, struct fields *fields)
{
	const json_t *value = fields_value(fields, "address");
	int byte = byte_from_json(value);
	const struct chip_address *address =
		byte < 0 ? NULL : chip_model_address(model, (unsigned)byte);
	char choices[256] = "";

	if (address)
		return address;
	list_addresses(model, choices, sizeof(choices));
	if (!value)
		fields_fail(fields, "address", "is required; %s can be at %s", model->name,
			    choices);
	else if (byte < 0)
		fields_reject(fields, "address", choices);
	else
		explain(model, (unsigned)byte, choices, fields);
	return NULL;
}
