"use strict";
// The canvas is only as large as its frame, and only what is in view is drawn, so the size of the plan hardly matters.
// Names reach the page through textContent and fillText alone.

const AXIS = 26;
const PAD = 18;
const TABLE_STEP = 200;
const MAX_ZOOM = 4096;
const MAX_PRINT_HEIGHT = 8000;

const $ = (id) => document.getElementById(id);
const plan = JSON.parse($("plan").textContent);
const [frame, canvas] = [$("frame"), $("chart")];
const horizon = plan.makespan || 1;

const jobs = plan.jobs.map(([name, machine, start, end, floor, times, exclusive, shared]) => {
  const locks = [...exclusive.map((lock) => plan.locks[lock]), ...shared.map((lock) => `${plan.locks[lock]} (shared)`)];
  const key = [name, ...locks].join("\n").toLowerCase();
  return { name, machine, start, end, floor, times, exclusive, shared, locks, key, matches: true };
});

const view = { lanes: [], gutter: 0, lane: 0, zoom: 1, current: null, listed: TABLE_STEP, printing: false };

function machineLanes() {
  const lanes = new Map();
  for (const job of jobs) {
    if (!lanes.has(job.machine)) lanes.set(job.machine, []);
    lanes.get(job.machine).push(job);
  }
  return [...lanes].sort((a, b) => a[0] - b[0]).map(([machine, held]) => ({ label: `Machine ${machine}`, jobs: held }));
}

// The busiest lock comes first. Sharers overlap, so they take as many extra lanes as they need.
function lockLanes() {
  const locks = plan.locks.map((label) => ({ label, load: 0, lanes: [] }));
  for (const job of jobs) {
    for (const lock of [...job.exclusive, ...job.shared].map((index) => locks[index])) {
      let lane = lock.lanes.find((other) => other.free <= job.start || job.start === job.end);
      if (!lane) lock.lanes.push((lane = { label: lock.label, free: 0, jobs: [] }));
      lane.jobs.push(job);
      lane.free = Math.max(lane.free, job.end);
      lock.load += job.end - job.start;
    }
  }
  return locks.sort((a, b) => b.load - a.load).flatMap((lock) => lock.lanes);
}

const scale = () => ((frame.clientWidth - view.gutter - PAD) * view.zoom) / horizon;
const xOf = (time, pixels) => view.gutter + time * pixels - frame.scrollLeft;

function showLanes(byLock) {
  $("by-lock").setAttribute("aria-pressed", byLock);
  $("by-machine").setAttribute("aria-pressed", !byLock);
  view.lanes = byLock ? lockLanes() : machineLanes();
  const longest = view.lanes.reduce((most, lane) => Math.max(most, lane.label.length), 0);
  view.gutter = Math.min(160, 20 + 7 * longest);
  view.lane = view.lanes.length > 24 ? 18 : view.lanes.length > 8 ? 26 : 36;
  view.current = null;
  layOut();
}

function layOut() {
  $("extent").style.height = `${AXIS + view.lanes.length * view.lane + 4}px`;
  $("extent").style.width = view.zoom > 1 ? `${view.gutter + horizon * scale() + PAD}px` : "";
  $("zoom").textContent = `${+view.zoom.toFixed(1)}×`;
  draw();
}

function zoomTo(zoom, x = (view.gutter + frame.clientWidth) / 2) {
  const time = (x - view.gutter + frame.scrollLeft) / scale();
  view.zoom = Math.min(MAX_ZOOM, Math.max(1, zoom));
  layOut();
  frame.scrollLeft = time * scale() - x + view.gutter;
  draw();
}

function axisStep(least) {
  const clock = plan.seconds && least > 10 && [15, 30, 60, 120, 300, 600, 900, 1800].find((step) => step >= least);
  const unit = plan.seconds && least > 1800 ? 3600 : 1;
  const power = unit * 10 ** Math.floor(Math.log10(least / unit));
  return clock || [1, 2, 5, 10].map((digit) => digit * power).find((step) => step >= least);
}

function axisLabel(time) {
  const round = (value) => +value.toPrecision(12);
  if (!plan.seconds) return `${round(time)}`;
  const parts = [[Math.floor(time / 3600), "h"], [Math.floor(time / 60) % 60, "m"], [+(round(time) % 60).toFixed(9), "s"]];
  return parts.filter((part) => part[0]).map((part) => part.join("")).join(" ") || "0";
}

function fitted(pen, text, room) {
  if (pen.measureText(text).width <= room) return text;
  const letters = [...text].slice(0, room / 5);
  while (letters.length && pen.measureText(`${letters.join("")}…`).width > room) letters.pop();
  return letters.length > 1 ? `${letters.join("")}…` : "";
}

function drawJob(pen, colour, job, left, right, top) {
  const [width, height] = [Math.max(right - left, 1), view.lane - 4];
  const [fill, edge] = job.floor ? [colour.floor, colour["floor-edge"]] : [colour.job, colour["job-edge"]];
  pen.globalAlpha = job.matches ? 1 : 0.15;
  pen.fillStyle = job.matches && $("search").value && width < 4 ? edge : fill;
  pen.fillRect(left, top, width, height);
  pen.fillStyle = pen.strokeStyle = edge;
  if (width >= 4) pen.strokeRect(left + 0.5, top + 0.5, width - 1, height - 1);
  if (job.floor) pen.fillRect(left, top + height - 3, width, 3);
  if (width >= 12) {
    pen.fillStyle = colour.ink;
    pen.fillText(fitted(pen, job.name, width - 5), left + width / 2, top + height / 2);
  }
  pen.globalAlpha = 1;
}

function draw() {
  const whole = AXIS + view.lanes.length * view.lane + 4;
  const [width, height] = [frame.clientWidth, Math.min(whole, view.printing ? MAX_PRINT_HEIGHT : frame.clientHeight)];
  const ratio = view.printing ? 2 : devicePixelRatio;
  Object.assign(canvas, { width: width * ratio, height: height * ratio });
  Object.assign(canvas.style, { width: `${width}px`, height: `${height}px` });
  const pen = canvas.getContext("2d");
  const style = getComputedStyle(canvas);
  const names = ["paper", "ink", "muted", "rule", "band", "job", "job-edge", "floor", "floor-edge"];
  const colour = Object.fromEntries(names.map((name) => [name, style.getPropertyValue(`--${name}`)]));
  const box = (fill, ...shape) => {
    pen.fillStyle = fill;
    pen.fillRect(...shape);
  };
  pen.scale(ratio, ratio);
  Object.assign(pen, { font: "12px system-ui, sans-serif", textBaseline: "middle", textAlign: "center" });
  const [pixels, scroll] = [scale(), view.printing ? 0 : frame.scrollTop];
  const topOf = (lane) => AXIS + lane * view.lane - scroll;
  const first = Math.floor(scroll / view.lane);
  const lanes = view.lanes.slice(first, first + Math.ceil(height / view.lane) + 1);

  const step = axisStep(90 / pixels);
  const marks = [];
  for (let index = Math.ceil(frame.scrollLeft / pixels / step); xOf(index * step, pixels) < width - 10; index++) {
    marks.push(index * step);
  }
  box(colour.paper, 0, 0, width, height);
  lanes.forEach((_, index) => (first + index) % 2 && box(colour.band, 0, topOf(first + index), width, view.lane));
  marks.forEach((time) => box(colour.rule, xOf(time, pixels), AXIS, 1, height));
  lanes.forEach((lane, index) => {
    for (const job of lane.jobs) {
      const [left, right] = [xOf(job.start, pixels), xOf(job.end, pixels)];
      if (left > width) break;
      if (right < view.gutter) continue;
      drawJob(pen, colour, job, Math.max(left, view.gutter - 2), Math.min(right, width + 2), topOf(first + index) + 2);
    }
  });
  Object.assign(pen, { lineWidth: 2, strokeStyle: colour.ink });
  if (view.current) {
    const { job, lane } = view.current;
    pen.strokeRect(xOf(job.start, pixels) - 1, topOf(lane) + 1, (job.end - job.start) * pixels + 2, view.lane - 2);
  }
  for (let y = AXIS; y < height; y += 9) box(colour["floor-edge"], xOf(plan.bound, pixels), y, 2, 6);

  box(colour.paper, 0, 0, view.gutter, height);
  Object.assign(pen, { fillStyle: colour.muted, textAlign: "right" });
  lanes.forEach((lane, index) => {
    pen.fillText(fitted(pen, lane.label, view.gutter - 12), view.gutter - 8, topOf(first + index) + view.lane / 2);
  });
  box(colour.paper, 0, 0, width, AXIS);
  Object.assign(pen, { fillStyle: colour.muted, textAlign: "center" });
  marks.forEach((time) => pen.fillText(axisLabel(time), xOf(time, pixels), AXIS / 2));
}

// Each name is isolated, so that a right-to-left one cannot reorder the text around it.
function isolated(names) {
  const wrap = (name) => Object.assign(document.createElement("bdi"), { textContent: name });
  return names.flatMap((name, index) => (index ? [", ", wrap(name)] : [wrap(name)]));
}

function select(job, lane, reveal) {
  view.current = lane < 0 ? null : { job, lane };
  const [start, end, duration] = job.times;
  $("details").replaceChildren(
    ...isolated([job.name]),
    `: machine ${job.machine}, from ${start} to ${end} (${duration}).`,
    ...(job.locks.length ? [" Locks: ", ...isolated(job.locks), "."] : []),
    job.floor ? " Sets the floor." : "",
  );
  if (reveal && lane >= 0) {
    const x = xOf(job.start, scale());
    if (x < view.gutter || x > frame.clientWidth - PAD) frame.scrollLeft += x - view.gutter - 40;
    const top = lane * view.lane;
    frame.scrollTop = Math.min(top, Math.max(frame.scrollTop, top + AXIS + view.lane + 4 - frame.clientHeight));
  }
  draw();
}

const reveal = (job) => select(job, view.lanes.findIndex((lane) => lane.jobs.includes(job)), true);
const distance = (job, time) => Math.max(job.start - time, time - job.end, 0);
const nearest = (lane, time) => lane.jobs.reduce((best, job) => (distance(job, time) < distance(best, time) ? job : best));

function point(event) {
  const lane = Math.floor((event.offsetY - AXIS + frame.scrollTop) / view.lane);
  if (event.offsetY < AXIS || event.offsetX < view.gutter || !view.lanes[lane]) return;
  const time = (event.offsetX - view.gutter + frame.scrollLeft) / scale();
  const job = nearest(view.lanes[lane], time);
  if (distance(job, time) * scale() < 4 && job !== view.current?.job) select(job, lane, false);
}

function navigate(event) {
  const zoom = { "+": 2, "=": 2, "-": 0.5 }[event.key];
  const move = { ArrowLeft: [0, -1], ArrowRight: [0, 1], ArrowUp: [-1, 0], ArrowDown: [1, 0] }[event.key];
  if (event.ctrlKey || event.metaKey || event.altKey) return;
  if (zoom) zoomTo(view.zoom * zoom);
  if (!move || !view.lanes.length) return;
  event.preventDefault();
  const { job, lane } = view.current ?? { job: view.lanes[0].jobs[0], lane: 0 };
  const next = view.lanes[lane + move[0]];
  const target = next && (move[0] ? nearest(next, (job.start + job.end) / 2) : next.jobs[next.jobs.indexOf(job) + move[1]]);
  if (target) select(target, lane + move[0], true);
}

function fillTable() {
  const matching = jobs.filter((job) => job.matches);
  const listed = view.printing ? matching : matching.slice(0, view.listed);
  const rows = document.createDocumentFragment();
  for (const job of listed) {
    const row = rows.appendChild(document.createElement("tr"));
    row.insertCell().append(...isolated([job.name]));
    for (const text of [job.machine, ...job.times]) Object.assign(row.insertCell(), { className: "number", textContent: text });
    row.insertCell().append(...isolated(job.locks));
    row.insertCell().textContent = job.floor ? "yes" : "";
    row.onclick = () => reveal(job);
  }
  $("rows").replaceChildren(rows);
  $("matches").textContent = $("search").value ? `${matching.length} of ${jobs.length} jobs` : "";
  $("more").hidden = listed.length === matching.length;
  $("more").textContent = `Show more (${listed.length} of ${matching.length})`;
}

function search() {
  const text = $("search").value.trim().toLowerCase();
  for (const job of jobs) job.matches = job.key.includes(text);
  view.listed = TABLE_STEP;
  fillTable();
  const first = text && jobs.find((job) => job.matches);
  if (first) reveal(first);
  else draw();
}

function setPrinting(printing) {
  view.printing = printing;
  if (printing) view.zoom = 1;
  fillTable();
  layOut();
}

$("by-machine").onclick = () => showLanes(false);
$("by-lock").onclick = () => showLanes(true);
$("by-lock").disabled = plan.locks.length === 0;
$("zoom-in").onclick = () => zoomTo(view.zoom * 2);
$("zoom-out").onclick = () => zoomTo(view.zoom / 2);
$("zoom-fit").onclick = () => zoomTo(1);
$("search").oninput = search;
$("more").onclick = () => {
  view.listed *= 4;
  fillTable();
};
frame.onscroll = draw;
canvas.onkeydown = navigate;
canvas.onfocus = () => view.current || (view.lanes.length && select(view.lanes[0].jobs[0], 0, false));
canvas.onclick = point;
canvas.onmousemove = (event) => (event.buttons === 1 ? frame.scrollBy(-event.movementX, -event.movementY) : point(event));
canvas.addEventListener("wheel", (event) => {
  if (!event.ctrlKey && !event.metaKey) return;
  event.preventDefault();
  zoomTo(view.zoom * (event.deltaY < 0 ? 1.25 : 0.8), event.offsetX);
}, { passive: false });
addEventListener("resize", layOut);
addEventListener("beforeprint", () => setPrinting(true));
addEventListener("afterprint", () => setPrinting(false));
matchMedia("(prefers-color-scheme: dark)").addEventListener("change", draw);
matchMedia("print").addEventListener("change", draw);

showLanes(false);
fillTable();
