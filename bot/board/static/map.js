// Zooming and panning the map, picking a place on it, and lighting one truck's route.

import { on } from "./live.js";
import { tidy } from "./map_labels.js";

const MOST_ZOOM = 200;
const DRAG_PIXELS = 4;
let keptTruck; // by a click, until another or Escape
let pointedTruck;
let zoom = 1;
let centre = null;
let grip = null;
let wasDragged = false;

const ground = () => document.querySelector(".ground");

function draw() {
  const map = ground();
  if (!map) return;
  map.dataset.whole ??= map.getAttribute("viewBox");
  const [left, top, width, height] = map.dataset.whole.split(" ").map(Number);
  if (zoom === 1) centre = { x: left + width / 2, y: top + height / 2 };
  const [across, down] = [width / zoom, height / zoom];
  map.setAttribute("viewBox", `${centre.x - across / 2} ${centre.y - down / 2} ${across} ${down}`);
  map.style.setProperty("--pixel", 1 / map.getScreenCTM().a);
  map.classList.toggle("zoomed", zoom > 1);
}

function redraw() {
  draw();
  light();
  if (ground()) tidy(ground());
}

function pointAt(event) {
  return new DOMPoint(event.clientX, event.clientY).matrixTransform(ground().getScreenCTM().inverse());
}

function zoomBy(factor, about = centre) {
  const next = Math.min(MOST_ZOOM, Math.max(1, zoom * factor));
  const keep = zoom / next;
  centre = { x: about.x + (centre.x - about.x) * keep, y: about.y + (centre.y - about.y) * keep };
  zoom = next < 1.01 ? 1 : next;
  redraw();
}

function onWheel(_map, event) {
  if (zoom === 1 && event.deltaY > 0) return; // the page may still be scrolled past it
  event.preventDefault();
  zoomBy(event.deltaY < 0 ? 1.25 : 0.8, pointAt(event));
}

on("click", "[data-zoom]", (button) => zoomBy(Number(button.dataset.zoom)));
on("wheel", ".ground", onWheel, { passive: false });
on("dragstart", ".ground", (_map, event) => event.preventDefault());
on("pointerdown", ".ground", (_map, event) => {
  grip = { point: pointAt(event), x: event.clientX, y: event.clientY };
  wasDragged = false;
});
on("pointermove", ".ground", (_map, event) => {
  if (!event.buttons) grip = null;
  wasDragged ||= grip && Math.hypot(event.clientX - grip.x, event.clientY - grip.y) > DRAG_PIXELS;
  if (!grip || !wasDragged) return;
  const point = pointAt(event);
  centre = { x: centre.x + grip.point.x - point.x, y: centre.y + grip.point.y - point.y };
  draw();
});

on("pointerup", ".ground", () => wasDragged && tidy(ground()));

on("click", ".ground", (map, event) => {
  const picked = map.querySelector("#picked");
  if (wasDragged) event.preventDefault();
  if (wasDragged || !picked) return;
  const { x, y } = pointAt(event);
  const [lat, lon, latPerUnit, lonPerUnit] = map.dataset.origin.split(" ").map(Number);
  picked.setAttribute("transform", `translate(${x} ${y})`);
  picked.removeAttribute("visibility");
  const place = [lat - y * latPerUnit, lon + x * lonPerUnit];
  document.getElementById("point").value = place.map((degrees) => degrees.toFixed(5)).join(", ");
});

function light() {
  const kept = document.getElementById("map")?.dataset.kept ?? keptTruck;
  for (const part of document.querySelectorAll("[data-truck]")) {
    const { truck } = part.dataset;
    part.classList.toggle("lit", truck === (kept ?? pointedTruck));
    part.querySelector("button[data-keeps]")?.setAttribute("aria-pressed", truck === kept);
  }
}

const truckAt = (element) => element.closest("[data-truck]")?.dataset.truck;

function pointTo(element) {
  pointedTruck = truckAt(element);
  light();
}

on("pointerover", "*", pointTo);
on("focusin", "*", pointTo);
on("click", "[data-keeps]", (element, event) => {
  if (event.target.closest("a") || (wasDragged && element.closest(".ground"))) return;
  keptTruck = keptTruck === truckAt(element) ? undefined : truckAt(element);
  light();
});
on("keydown", "*", (_element, event) => {
  if (event.key !== "Escape") return;
  keptTruck = pointedTruck = undefined;
  light();
});
document.addEventListener("swapped", redraw);
addEventListener("resize", redraw);
redraw();
