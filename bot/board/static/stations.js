// Typing figures row after row, and finding a station in the list.

import { on } from "./live.js";

const fold = (text) => text.normalize("NFD").replace(/\p{M}/gu, "").toLowerCase();

function step(input, rows) {
  const column = [...document.querySelectorAll(`tbody:not([hidden]) [data-kind=${input.dataset.kind}]`)];
  column[column.indexOf(input) + rows]?.focus();
}

on("keydown", "[data-kind]", (input, event) => {
  const rows = { Enter: 1, ArrowDown: 1, ArrowUp: -1 }[event.key];
  if (!rows) return;
  event.preventDefault();
  if (event.key === "Enter" && input.value.trim()) input.form.requestSubmit();
  step(input, rows);
});

on("input", "#find", (find) => {
  for (const row of document.querySelectorAll(".entries tbody")) {
    row.hidden = !fold(row.querySelector("th").textContent).includes(fold(find.value.trim()));
  }
});

// A figure that was typed and not entered, or a question not answered, would be lost without a word.
addEventListener("beforeunload", (event) => {
  if (document.querySelector("[data-kind]:not(:placeholder-shown), .answer .asking")) event.preventDefault();
});
