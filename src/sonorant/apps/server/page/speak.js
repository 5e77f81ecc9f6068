// The Speak view's form.

import { byId, html, on, submitOnEnter } from "./dom.js";
import { histories } from "./history.js";
import { bench, listen, setSource } from "./model.js";

const FIRST_TEXT = "The old man sat in a rocker.";
const FIELDS = ["text", "phonetic", "voice", "wpm", "intonation", "backend"];

const readForm = () =>
  Object.fromEntries(FIELDS.map((id) => [id, id === "wpm" ? byId(id).valueAsNumber || null : byId(id).value]));

export function setUpSpeak({ voices }) {
  byId("voice").append(...voices.map(({ id, description }) => html("option", { title: description }, id)));
  const showOwnRate = () => (byId("wpm").placeholder = voices.find(({ id }) => id === byId("voice").value)?.wpm ?? "");
  if (!histories.speak.document) histories.speak.add({ source: { ...readForm(), text: FIRST_TEXT } });
  const fill = ({ source }) => {
    for (const id of FIELDS) byId(id).value = source[id] ?? "";
    showOwnRate();
  };
  fill(histories.speak.document);
  listen("speech", ({ isNewSource }) => isNewSource && bench.history === histories.speak && fill(bench.document));
  submitOnEnter("text");
  on("voice", "change", showOwnRate);
  on("speak-form", "submit", () => setSource(readForm()));
}
