// Which frame of the run is on show, and the replay of a cascade.
import { byId, onPress, setEnabled } from "./dom.js";

const MILLISECONDS_A_STEP = 900;

// The first frame of a cascade that `before` did not have; otherwise the last frame.
export function firstNewFrame(frames, before) {
  const story = (frame) => JSON.stringify([frame?.broken, frame?.status === "cascade"]);
  const first = frames.findIndex((frame, i) => frame.status === "cascade" && story(frame) !== story(before[i]));
  const isStill = matchMedia("(prefers-reduced-motion: reduce)").matches;
  return first < 0 || isStill ? frames.length - 1 : first;
}

export class Stepper {
  constructor(onStep) {
    Object.assign(this, { onStep, frames: [], index: -1, timer: null });
    byId("frame").oninput = () => this.go(byId("frame").valueAsNumber);
    onPress("previous", () => this.go(this.index - 1));
    onPress("next", () => this.go(this.index + 1));
    onPress("play", () => (this.timer ? this.go(this.index) : this.go(this.index < this.last ? this.index + 1 : 0, true)));
  }

  get last() {
    return this.frames.length - 1;
  }

  get isPlaying() {
    return this.timer !== null;
  }

  load(frames, index) {
    this.frames = frames;
    byId("frame").max = Math.max(this.last, 0);
    this.go(index, true);
  }

  go(index, playOn = false) {
    clearTimeout(this.timer);
    this.timer = playOn && index < this.last ? setTimeout(() => this.go(index + 1, true), MILLISECONDS_A_STEP) : null;
    this.index = byId("frame").value = index;
    const frame = this.frames[index];
    const stage = frame && `Stage ${frame.stage}${frame.step ? `, cascade step ${frame.step}` : ""}`;
    byId("event").textContent = byId("frame").ariaValueText = frame ? `${stage}: ${frame.event}` : "";
    byId("play").textContent = this.timer ? "Pause" : index < this.last ? "Play" : "Replay";
    setEnabled("previous", index > 0);
    setEnabled("next", index < this.last);
    setEnabled("play", this.last > 0);
    this.onStep();
  }
}
