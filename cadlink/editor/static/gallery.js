// With no spec: choose a template, or an empty page.
import { byId, fill, html } from "./dom.js";
import { ask, start } from "./server.js";

/** Whole machines first; the textbook's methods follow. */
const FIRST = [
  "cabinet-lift",
  "bus-door",
  "bonnet",
  "concealed-hinge",
  "boot-hinge",
  "roof-hatch",
  "coffee-table",
  "bin-tipper",
]
  .concat("walking-leg", "film-claw", "gripper", "toggle-clamp", "wiper", "dwell", "excavator", "klann", "jansen");
const dialog = /** @type {HTMLDialogElement} */ (document.getElementById("naming"));

/** @param {string | null} template @param {string} name */
async function open(template, name) {
  const { errors } = await ask("open", { template, name });
  if (errors) askForName(template, name, errors[0].text);
  else location.reload();
}

/** @param {string | null} template @param {string} name */
function askForName(template, name, fault = "") {
  byId("naming-fault").textContent = fault;
  byId("new-name").value = name;
  byId("naming-form").onsubmit = (event) => {
    event.preventDefault();
    open(template, byId("new-name").value);
  };
  if (!dialog.open) dialog.showModal();
  byId("new-name").select();
}

export function showGallery() {
  const place = (/** @type {string} */ name) => (FIRST.includes(name) ? FIRST.indexOf(name) : FIRST.length);
  const cards = start.templates.toSorted((a, b) => place(a.name) - place(b.name)).map(({ name, text, is_free }) =>
    html(
      "button",
      { "data-template": name, click: () => (is_free ? open(name, name) : askForName(name, `${name}-2`)) },
      html("img", { src: `editor/static/gallery/${name}.svg`, alt: "", loading: "lazy" }),
      html("b", {}, name),
      html("small", {}, text),
    )
  );
  const words = [html("b", {}, "Empty page"), html("small", {}, "Draw a body, and say where it goes")];
  const empty = html(
    "button",
    { click: () => askForName(null, "my-hinge") },
    html("span", { class: "plus" }, "+"),
    ...words,
  );
  fill(byId("cards"), empty, ...cards);
  byId("naming-cancel").addEventListener("click", () => dialog.close());
  byId("gallery").hidden = false;
}
