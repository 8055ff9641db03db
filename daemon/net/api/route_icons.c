/* /icons */
#include "daemon/base/memory.h"
#include "daemon/base/strings.h"
#include "daemon/content/text/fonts.h"
#include "daemon/net/api/layer_request.h"
#include "daemon/net/api/routes.h"
#include "daemon/show/canvas/blend.h"
#include "daemon/show/stored_icons.h"

static const struct sheet *emblems_of(const struct api_call *call)
{
	return fonts_emblems(sign_canvas(call->sign)->fonts);
}

static bool fail_not_found(struct api_call *call)
{
	icons_explain_absence(sign_icons(call->sign), emblems_of(call), call->name,
			      PROBLEM_NOT_FOUND, &call->problem);
	return false;
}

bool icons_get(struct api_call *call)
{
	return call_answer(call, icons_describe(sign_icons(call->sign), emblems_of(call)));
}

/* Its first frame, on black. */
bool icon_get(struct api_call *call)
{
	struct picture *picture =
		icons_picture(sign_icons(call->sign), emblems_of(call), call->name);

	if (!picture)
		return fail_not_found(call);

	struct bitmap frame = picture_frame(picture, 0);
	struct layer_properties whole = layer_properties_default(frame.width, frame.height);
	uint8_t *rgb = memory_new(bitmap_area(&frame), PIXEL_RGB);

	blend_bitmap(rgb, frame.width, frame.height, &frame, &whole);
	picture_unref(picture);
	return call_answer_png(call, rgb, frame.width, frame.height, 1);
}

static bool answer_stored(struct api_call *call)
{
	return call_answer(call, icons_describe_stored(call->name, call->image));
}

bool icon_put(struct api_call *call)
{
	static const struct image_target target = { LIMIT_ICON_SIDE, LIMIT_ICON_SIDE, FIT_CONTAIN,
						    .only_shrinks = true };

	if (!string_check_name(call->name, "icon", &call->problem))
		return false;
	if (call->image)
		return stored_icons_put(call->sign, call->change, call->name, call->image,
					&call->problem) &&
		       call_commit_staged(call, answer_stored);
	if (call->request.length == 0)
		return problem_set(
			&call->problem, PROBLEM_INVALID,
			"the body is empty; send the icon as an image, such as a PNG or GIF");

	struct body image;
	bool started = body_read_image(call, &image) && layer_request_decode(call, &image, &target);

	body_clear(&image);
	return started;
}

bool icon_delete(struct api_call *call)
{
	if (icons_find(sign_icons(call->sign), call->name))
		return stored_icons_put(call->sign, call->change, call->name, NULL,
					&call->problem) &&
		       call_commit_staged(call, NULL);
	if (icons_emoji_of(emblems_of(call), call->name))
		return problem_set(&call->problem, PROBLEM_CONFLICT,
				   "icon \"%s\" is built in, and cannot be deleted", call->name);
	return fail_not_found(call);
}
