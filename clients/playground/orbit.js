// Turning the camera by dragging, or with the arrow keys.

/** @typedef {[azimuth: number, elevation: number]} Angles */

const DEGREES_PER_PIXEL = 0.5;

/** @type {Record<string, Angles | undefined>} */
const KEY_STEPS = {
  ArrowLeft: [10, 0],
  ArrowRight: [-10, 0],
  ArrowUp: [0, -10],
  ArrowDown: [0, 10],
};

/** @type {Record<string, Angles | undefined>} Where the daemon's named views stand. */
export const VIEW_ANGLES = {
  front: [0, 0],
  back: [180, 0],
  left: [-90, 0],
  right: [90, 0],
  top: [0, 90],
  bottom: [0, -90],
  iso: [45, 35],
};

/**
 * @param {Angles} from
 * @param {Angles} by
 * @returns {Angles} In whole degrees, the azimuth from -180 up to 180.
 */
function turn(from, by) {
  const azimuth = Math.round(from[0] + by[0]);
  const elevation = Math.round(from[1] + by[1]);
  return [azimuth - 360 * Math.round(azimuth / 360), Math.max(-90, Math.min(90, elevation))];
}

/**
 * @param {HTMLElement} stage
 * @param {() => Angles} current
 * @param {(angles: Angles) => void} move
 */
export function enableOrbit(stage, current, move) {
  /** @type {?{x: number, y: number, angles: Angles}} */
  let grip = null;
  stage.addEventListener("pointerdown", (event) => {
    const onControl = event.target instanceof Element && event.target.closest("a, [role=alert]");
    if (event.button !== 0 || !event.isPrimary || onControl) return;
    grip = { x: event.clientX, y: event.clientY, angles: current() };
    stage.setPointerCapture(event.pointerId);
  });
  stage.addEventListener("pointermove", (event) => {
    if (!grip || !event.isPrimary) return;
    // The model follows the hand, so the camera goes the other way.
    const across = (grip.x - event.clientX) * DEGREES_PER_PIXEL;
    move(turn(grip.angles, [across, (event.clientY - grip.y) * DEGREES_PER_PIXEL]));
  });
  stage.addEventListener("lostpointercapture", () => (grip = null));
  stage.addEventListener("keydown", (event) => {
    const step = KEY_STEPS[event.key];
    if (!step || event.altKey || event.metaKey) return;
    event.preventDefault();
    move(turn(current(), step));
  });
}
