/* Every route, and finding the one that a request means. */
#pragma once

#include "daemon/net/api/call.h"

/* Sets call.route and call.name. With a 405, @allow gets the methods that the path has. */
bool routes_find(struct api_call *call, char *allow, size_t allow_size);
/* NULL past the last. */
const struct route *routes_at(size_t index);

route_handler status_get, metrics_get, openapi_get;
route_handler config_get, config_patch, config_delete, buses_get, scan_post;
route_handler backup_get, backup_put;
route_handler settings_get, settings_patch;
route_handler show_get, show_put, show_patch, show_delete;
route_handler notifications_get, notifications_post, notifications_delete, notification_delete;
route_handler values_get, values_delete, value_get, value_put, value_delete;
route_handler frame_get, frame_put;
route_handler layers_get, layers_delete, layer_get, layer_put, layer_patch, layer_delete;
route_handler fonts_get, effects_get;
route_handler icons_get, icon_get, icon_put, icon_delete;
route_handler scenes_get, scene_get, scene_put, scene_patch, scene_delete;
route_handler scene_thumbnail_get, scene_show_post;
route_handler playlist_get, playlist_put, playlist_patch, playlist_delete;
route_handler schedule_get, schedule_put, schedule_delete;
route_handler boards_get, models_get;
route_handler chips_get, chip_get, chip_settings_get, chip_settings_patch, chip_identify_post;
route_handler chip_registers_get, chip_reset_post, chip_test_post;
route_handler breathing_get, breathing_put, breathing_delete;
route_handler simulator_get, simulator_patch, simulator_reset_post;
