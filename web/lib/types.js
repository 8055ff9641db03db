// The API's shapes, for the type checker alone.
/**
 * @typedef {{x: number, y: number}} Point
 * @typedef {{width: number, height: number}} Size
 * @typedef {Point & Size} Box
 * @typedef {Record<string, any>} Json
 * @typedef {Json & {on: boolean, brightness: number}} Settings
 * @typedef {Json & Box & {name: string, type: string, z: number}} Layer
 * @typedef {Json & Box & {name: string, model: string, state: string, error: string?}} Chip
 * @typedef {Json & {name: string, simulated: boolean, canvas: Size, setup: Setup}} Status
 * @typedef {{remote: boolean, stored: string[]}} Setup
 * @typedef {Json & {name: string, layer_names: string[], saved: number, current: boolean}} Scene
 *
 * @typedef {object} State
 * @property {Status} status
 * @property {Settings} settings
 * @property {Layer[]} layers bottom first
 * @property {Chip[]} chips
 * @property {Scene[]} scenes
 * @property {Json} playlist
 * @property {Json} schedule
 * @property {Json[]} notifications the one on show first
 *
 * @typedef {{sign: import("./sign.js").Sign, preview: import("./preview.js").Preview}} App
 *
 * @typedef {object} View made once, when it is first wanted
 * @property {HTMLElement} element
 * @property {(left: AbortSignal) => void} [enter] each time that it comes into sight
 */
export {};
