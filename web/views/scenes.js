/** @import { App, View } from "../lib/types.js" */
import { div } from "../lib/dom.js";
import { galleryCard } from "./scenes/gallery.js";
import { playlistCard } from "./scenes/playlist.js";
import { scheduleCard } from "./scenes/schedule.js";

/**
 * @param {App} app
 * @returns {View}
 */
export const scenesView = ({ sign }) => ({
  element: div("scenes", galleryCard(sign), playlistCard(sign), scheduleCard(sign)),
  enter(left) {
    sign.poll("playlist", left);
    sign.poll("schedule", left);
  },
});
