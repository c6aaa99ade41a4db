// Moving stops, by dragging or through the editor, and watching a search. The server judges every change.

import { catchUp, load, on, pause } from "./live.js";

const PROGRESS_MS = 400;
let station = null; // the one being dragged or edited

const editor = (part) => document.getElementById(`editor-${part}`);
const all = (parent, selector) => [...parent.querySelectorAll(selector)];
const otherStops = (trip) => all(trip, ".stop").filter((stop) => stop.dataset.station !== station);
const ownStop = () => all(document, ".stop:enabled").find((stop) => stop.dataset.station === station);

function listPositions() {
  const lane = all(document, ".lane").find((lane) => lane.dataset.truck === editor("truck").value);
  const { before, atEnd } = document.getElementById("editor").dataset;
  editor("position").length = 1;
  for (const trip of lane ? all(lane, "[data-trip]") : []) {
    const places = otherStops(trip).map((stop) => `, ${before} ${stop.title}`);
    places.push(places.length ? `, ${atEnd}` : "");
    places.forEach((place, stop) => {
      editor("position").add(new Option(trip.dataset.name + place, `${trip.dataset.trip}.${stop}`));
    });
  }
}

function choose(id) {
  station = editor("station").value = id;
  for (const field of all(document, "#editor [name=station]")) field.value = id;
  const lane = ownStop()?.closest(".lane[data-open]");
  if (lane) editor("truck").value = lane.dataset.truck;
  editor("units").value = new Map(Object.entries(JSON.parse(editor("units").dataset.units))).get(id) ?? 0;
  listPositions();
}

on("click", "[data-station]", ({ dataset }) => {
  choose(dataset.station || editor("station").options[0].value);
  document.getElementById("editor").showModal();
  editor(dataset.station ? "truck" : "station").focus();
});
on("change", "#editor-station", (select) => choose(select.value));
on("change", "#editor-truck", listPositions);

/** Before a stop, at the end of a trip, or anywhere on the truck. */
function landing(lane, event) {
  const trip = event.target.closest("[data-trip]");
  if (!trip) return { shown: lane, position: "" };
  const stops = otherStops(trip);
  const next = stops.find((stop) => {
    const { left, width, top, bottom } = stop.getBoundingClientRect();
    return event.clientY < top - 3 || (event.clientY < bottom + 3 && event.clientX < left + width / 2);
  });
  return { shown: next ?? trip, position: `${trip.dataset.trip}.${next ? stops.indexOf(next) : stops.length}` };
}

function showLanding(shown) {
  for (const old of all(document, ".target")) old.classList.remove("target");
  shown?.classList.add("target");
}

const STOP = "application/x-reparto-stop"; // so that a dragged link or file moves nothing

on("dragstart", "[data-station]", (stop, event) => {
  choose(stop.dataset.station);
  event.dataTransfer.setData(STOP, station);
});
on("dragover", ".lane[data-open]", (lane, event) => {
  if (!event.dataTransfer.types.includes(STOP)) return;
  event.preventDefault();
  showLanding(landing(lane, event).shown);
});
on("dragend", "*", () => showLanding(null));
on("drop", ".lane[data-open]", (lane, event) => {
  event.preventDefault();
  editor("truck").value = lane.dataset.truck;
  listPositions();
  editor("position").value = landing(lane, event).position;
  editor("truck").form.requestSubmit();
});

let isWatching = false;

/** Waits out any search, and then has the plan checked against the depot as it is now. */
async function settle() {
  if (isWatching || !document.getElementById("desk")) return;
  isWatching = true;
  while (document.querySelector(".searching")) {
    await pause(PROGRESS_MS);
    const { fraction } = await fetch("/plan/progress").then((answer) => answer.json()).catch(() => ({}));
    if (typeof fraction === "number") document.querySelector(".searching progress").value = fraction;
    else await load(document.getElementById("desk").dataset.address);
  }
  isWatching = false;
  catchUp();
}

document.addEventListener("swapped", ({ detail: form }) => {
  if (form?.closest("#editor")) ownStop()?.focus();
  if (form) settle();
});
settle();
