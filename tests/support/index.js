// The harness of the end-to-end tests. Browser tests also import ./browser.js.
//
//   test("a fill lights the LEDs", async (t) => {
//     const daemon = await startDaemon(t, { config: { buses: [...] } });
//     await daemon.put("/frame?wait=true", { fill: 255 });
//     assert.equal((await daemon.leds())[0], 255);
//   });
export { atEnd, temporaryFolder } from "./cleanup.js";
export { reload, reloads, startDaemon, writeConfig } from "./daemon.js";
export { request } from "./http.js";
export { BUILD, curl, DAEMON, ROOT, run, runDaemon, start } from "./process.js";
export { DEADLINE_MS, eventually, until } from "./until.js";
export { openWebsocket } from "./websocket.js";
export {
  assertHolds,
  assertProblem,
  layerNames,
  noise,
  PANEL_PIXELS,
  restart,
  startPanel,
} from "./panel.js";
export { unpacked } from "./unpacked.js";
