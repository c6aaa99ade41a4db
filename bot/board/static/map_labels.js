// Keeping a crowded map readable: marks step apart, and a name is written only where it covers nothing.
// All lengths are in pixels of the screen.

const HALF_LETTER = 3.1;
const LINE = 12;
const BESIDE = 10; // from a station's centre to its name
const PIN = { half: 6, halfHeight: 6 };
const DEPOT = { half: 10, halfHeight: 10 };
const LEADING_DISTRICTS = 8; // which choose their place before any station
const ROUNDS = 12;
const MOST_SPREAD = 200; // with more marks in sight there is no room to step into

const isDrawn = (mark) => getComputedStyle(mark).display !== "none";
const halfOfText = (mark) => HALF_LETTER * mark.querySelector("text").textContent.length;

function boxOf(mark, map) {
  const [x, y] = mark.getAttribute("transform").match(/-?\d+/g).map(Number);
  const centre = new DOMPoint(x, y).matrixTransform(map.getScreenCTM());
  let size = mark.matches(".depot") ? DEPOT : PIN;
  if (mark.matches(".tag")) size = { half: halfOfText(mark) + 10, halfHeight: 10 };
  return { mark, centre, x: centre.x, y: centre.y, isDepot: mark.matches(".depot"), ...size };
}

/** How far two boxes reach into each other, across and down. They are apart unless both are positive. */
function overlap(one, other) {
  const across = one.half + other.half - Math.abs(one.x - other.x);
  const down = one.halfHeight + other.halfHeight - Math.abs(one.y - other.y);
  return [across, down];
}

/** Each pair that overlaps parts by the shorter way, so that no station hides another. */
function spread(boxes) {
  for (let round = 0; round < ROUNDS; round++) {
    boxes.forEach((one, index) => {
      for (const other of boxes.slice(index + 1)) {
        const [across, down] = overlap(one, other);
        if (across <= 0 || down <= 0) continue;
        const axis = across < down ? "x" : "y";
        const step = (Math.min(across, down) / 2) * (one[axis] < other[axis] ? 1 : -1);
        if (!one.isDepot) one[axis] -= step;
        if (!other.isDepot) other[axis] += step;
      }
    });
  }
}

function write(box, taken, frame) {
  const isStation = box.mark.matches(".pin");
  const half = halfOfText(box.mark);
  const shifts = isStation ? [[half + BESIDE, 0], [-half - BESIDE, 0]] : [[0, 0], [0, -LINE], [0, LINE]];
  const labelAt = ([across, down]) => ({ x: box.x + across, y: box.y + down, half, halfHeight: LINE / 2 });
  const fits = (label) =>
    isInside(label, frame) && taken.every((other) => overlap(label, other).some((depth) => depth <= 0));

  const shift = shifts.find((shift) => fits(labelAt(shift)));
  box.mark.classList.toggle("crowded", !shift);
  if (!shift) return;
  taken.push(labelAt(shift));
  const text = box.mark.querySelector("text");
  text.classList.toggle("before", shift[0] < 0);
  text.setAttribute("x", Math.sign(shift[0]) * BESIDE);
  text.setAttribute("y", shift[1] + LINE / 3);
}

function isInside({ x, y, half, halfHeight }, { left, right, top, bottom }) {
  return left < x - half && x + half < right && top < y - halfHeight && y + halfHeight < bottom;
}

/** Towns choose first, then the most urgent stations, which are drawn last. */
export function tidy(map) {
  const frame = map.getBoundingClientRect();
  const boxes = (selector) =>
    [...map.querySelectorAll(selector)].filter(isDrawn).map((mark) => boxOf(mark, map));
  const marks = boxes(".pin, .tag, .depot");
  const inSight = marks.filter((box) => isInside(box, frame));
  const isPicking = map.querySelector("#picked"); // then a mark must stand exactly on its place
  if (!isPicking && inSight.length <= MOST_SPREAD) spread(inSight);
  for (const { mark, centre, x, y } of marks) {
    mark.style.setProperty("--step", `${x - centre.x}px, ${y - centre.y}px`);
  }

  const taken = [...inSight, ...boxes(".chosen").map((box) => ({ ...box, half: 90 }))];
  const stations = marks.filter(({ mark }) => mark.matches(".pin:not(.chosen)")).reverse();
  const districts = boxes(".place:not(.rank-0, .rank-1)");
  const leading = districts.splice(0, LEADING_DISTRICTS);
  for (const box of [...boxes(".place:is(.rank-0, .rank-1)"), ...leading, ...stations, ...districts]) {
    write(box, taken, frame);
  }
}
