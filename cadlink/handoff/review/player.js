// A slider and its Play button.
const FRAME_TIME = 30; // milliseconds

/**
 * A crank that turns fully goes round, and any other back and forth. Gives a way to set the frame.
 * @param {HTMLInputElement} slider
 * @param {HTMLElement} button
 * @param {() => number[]} turns of the frames
 * @param {(frame: number) => void} show
 */
export function player(slider, button, turns, show) {
  let request = 0;

  function pause() {
    cancelAnimationFrame(request);
    request = 0;
    button.textContent = "Play";
  }

  function play() {
    const start = performance.now() - Number(slider.value) * FRAME_TIME;
    /** @param {number} now */
    const step = (now) => {
      const [all, last] = [turns(), Number(slider.max)];
      const ticks = Math.max(Math.round((now - start) / FRAME_TIME), 0);
      const goesRound = Math.abs(all[last] - all[0]) > 359.9;
      slider.value = String(goesRound ? ticks % last : last - Math.abs((ticks % (2 * last)) - last));
      show(Number(slider.value));
      request = requestAnimationFrame(step);
    };
    request = requestAnimationFrame(step);
    button.textContent = "Pause";
  }

  /** @param {number} frame */
  function stopAt(frame) {
    pause();
    slider.value = String(frame);
    show(frame);
  }

  button.addEventListener("click", () => (request ? pause() : play()));
  slider.addEventListener("input", () => stopAt(Number(slider.value)));
  return stopAt;
}
