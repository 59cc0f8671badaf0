// The controls under the picture: play, steps, the scrubber, speed and zoom.

import { Clock } from "./clock.js";
import { showTrouble } from "./live.js";
import { Camera } from "./stage.js";

const ZOOM_STEP = 1.6;

function timeOf(frame, fps) {
  const seconds = Math.floor(frame / fps);
  return `${Math.floor(seconds / 60)}:${String(seconds % 60).padStart(2, "0")}`;
}

/** `root` carries the video's facts, and holds the controls. Keys work on the picture, or `keyboard`-wide. */
export function startTransport(root, keyboard = null) {
  const config = JSON.parse(root.dataset.viewer);
  const clock = new Clock(config);
  const camera = new Camera(config.geometry);
  const control = (name) => root.querySelector(`[data-control="${name}"]`);
  const toggle = () => (clock.isPlaying ? clock.pause() : clock.play());

  control("play").onclick = toggle;
  control("back").onclick = () => clock.stepBy(-1);
  control("forward").onclick = () => clock.stepBy(1);
  control("frame").oninput = ({ target }) => clock.pause(target.valueAsNumber);
  control("speed").onchange = ({ target }) => (clock.speed = Number(target.value));
  control("in").onclick = () => camera.zoomBy(ZOOM_STEP);
  control("out").onclick = () => camera.zoomBy(1 / ZOOM_STEP);
  control("fit").onclick = () => camera.look(0, 0, 1);

  const keys = { " ": "play", ArrowLeft: "back", ArrowRight: "forward", "+": "in", "=": "in", "-": "out" };
  (keyboard ?? root).addEventListener("keydown", (event) => {
    const isMeant = event.target.matches(keyboard ? "body, canvas" : "canvas");
    if (!isMeant || !keys[event.key] || event.ctrlKey || event.metaKey || event.altKey) return;
    event.preventDefault();
    control(keys[event.key]).onclick();
  });

  clock.addEventListener("change", () => {
    control("play").textContent = clock.isPlaying ? "Pause" : "Play";
    control("frame").value = clock.frame;
    const times = [clock.frame, clock.lastFrame].map((frame) => timeOf(frame, clock.fps));
    control("time").value = `${times.join(" / ")} · frame ${clock.frame}`;
  });
  clock.addEventListener("error", () => showTrouble("This browser cannot play the video."));
  clock.seek(config.frame);
  return { config, clock, camera, control };
}
