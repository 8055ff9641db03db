/** The time zone of the phone or computer that shows the page. */
export const ownZone = () => Intl.DateTimeFormat().resolvedOptions().timeZone;

/** @param {import("./types.js").Json} schedule */
export const clockDiffers = ({ zone }) =>
  zone.utc_offset_minutes !== -new Date().getTimezoneOffset();
