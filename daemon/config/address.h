/* Reads a chip's I2C address, and explains the usual mistakes in writing one. */
#pragma once

#include "chips/model.h"
#include "daemon/base/fields.h"

/* Reads a chip's "address": 42, "42", "0x2A" or "2Ah". NULL unless @model can have it. */
const struct chip_address *address_read(const struct chip_model *model, struct fields *fields);
