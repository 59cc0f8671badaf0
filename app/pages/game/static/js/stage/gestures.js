// Tells taps from drags and pinches, for mouse, pen and touch alike.

const SLOP_PX = 12; // a finger, or a mouse in a hurry, moves this far in a tap
const WHEEL_PX_TO_DOUBLE = 400;
const WHEEL_LINE_PX = 33;

const spot = (event) => ({ x: event.clientX, y: event.clientY });
const gap = (one, other) => Math.hypot(one.x - other.x, one.y - other.y);

/** `onPress` is called as a pointer goes down, and returns what to do if that ends as a tap. */
export function watchGestures(camera, onPress) {
  const { frame } = camera;
  const pointers = new Map();
  let tap = null;

  frame.addEventListener("pointerdown", (event) => {
    if (event.button !== 0) return;
    frame.setPointerCapture(event.pointerId);
    pointers.set(event.pointerId, spot(event));
    const point = camera.toVideo(event.clientX, event.clientY);
    tap = pointers.size === 1 ? { at: spot(event), finish: onPress(point) } : null;
  });

  frame.addEventListener("pointermove", (event) => {
    const [before, now] = [pointers.get(event.pointerId), spot(event)];
    const mayDrag = camera.isZoomed || event.pointerType === "touch";
    if (!before || (tap && !(mayDrag && gap(tap.at, now) > SLOP_PX))) return;
    tap = null;
    pointers.set(event.pointerId, now);
    const other = [...pointers.values()].find((pointer) => pointer !== now);
    if (!other) camera.panBy(now.x - before.x, now.y - before.y);
    else camera.zoomBy(gap(now, other) / (gap(before, other) || 1), camera.toVideo(other.x, other.y));
  });

  const lift = (event) => {
    if (pointers.delete(event.pointerId) && event.type === "pointerup") tap?.finish();
    tap = null;
  };
  frame.addEventListener("pointerup", lift);
  frame.addEventListener("pointercancel", lift);

  const zoom = (event) => {
    event.preventDefault();
    const pixels = event.deltaY * (event.deltaMode ? WHEEL_LINE_PX : 1);
    camera.zoomBy(2 ** (-pixels / WHEEL_PX_TO_DOUBLE), camera.toVideo(event.clientX, event.clientY));
  };
  frame.addEventListener("wheel", zoom, { passive: false });
}
