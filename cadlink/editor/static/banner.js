// The strip under the header, for news that must not be missed.
import { byId, fill, html } from "./dom.js";

let isPassing = false;

/** With no text, it goes. @param {string} text @param {(HTMLElement | false)[]} actions */
export function banner(text = "", ...actions) {
  const close = !actions.some((each) => each instanceof HTMLButtonElement) &&
    html("button", { click: () => banner() }, "Close");
  fill(byId("banner"), html("span", {}, text), ...actions, close).hidden = !text;
  isPassing = false;
}

/** One that holds until the next edit, and hides no other. @param {string} text @param {HTMLElement[]} actions */
export function notice(text, ...actions) {
  if (!isPassing && !byId("banner").hidden) return;
  banner(text, ...actions);
  isPassing = true;
}

export const dropNotice = () => isPassing && banner();
