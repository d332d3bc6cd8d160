// Layout, and what the pointer, the keys and the buttons do.

const MAX_ZOOM = 4096;

function draw() {
  readColours();
  drawChart();
  shownLoads().forEach(drawLoad);
}

function layOut() {
  const count = view.lanes.length;
  // Lanes shrink so that all are in view, but on a screen only as far as their labels allow.
  const fitting = view.printing ? PRINT.height / count : Math.max(13, Math.floor((innerHeight * 0.7 - AXIS - 8) / count));
  view.laneHeight = Math.min(count > 8 ? 30 : 50, fitting);
  $("extent").style.height = `${AXIS + count * view.laneHeight + 4}px`;
  view.width = view.printing ? PRINT.width : frame.clientWidth;
  const longest = view.lanes.reduce((most, lane) => Math.max(most, labelOf(lane).length), 0);
  view.gutter = Math.min(180, view.width / 4, Math.max(44, 22 + 7 * longest));
  $("extent").style.width = view.zoom > 1 ? `${view.gutter + horizon * scale() + PAD}px` : "";
  $("zoom").textContent = `${+view.zoom.toFixed(1)}×`;
  draw();
}

function showLanes(byLock) {
  $("by-lock").setAttribute("aria-pressed", byLock);
  $("by-machine").setAttribute("aria-pressed", !byLock);
  view.lanes = byLock ? lockLanes() : machineLanes();
  view.lanesOf = new Map();
  view.lanes.forEach((lane, index) => lane.jobs.forEach((job) => (view.lanesOf.get(job) ?? view.lanesOf.set(job, []).get(job)).push(index)));
  const job = view.current?.job;
  view.current = view.lanesOf.has(job) ? { job, lane: view.lanesOf.get(job)[0] } : null;
  layOut();
}

function zoomTo(zoom, x = (view.gutter + view.width) / 2) {
  const at = (x - view.gutter + frame.scrollLeft) / scale();
  view.zoom = Math.min(MAX_ZOOM, Math.max(1, zoom));
  layOut();
  frame.scrollLeft = at * scale() - x + view.gutter;
  draw();
}

function select(job, lane) {
  view.current = lane === undefined ? null : { job, lane };
  fillDetails(job);
  draw();
}

function reveal(job, lane = view.lanesOf.get(job)?.[0]) {
  view.held = true;
  if (lane !== undefined) {
    const [x, top] = [job.left * scale() - frame.scrollLeft, lane * view.laneHeight];
    if (x < 0 || x > view.width - view.gutter - PAD) frame.scrollLeft += x - 40;
    frame.scrollTop = Math.min(top, Math.max(frame.scrollTop, top + AXIS + view.laneHeight + 4 - frame.clientHeight));
  }
  select(job, lane);
}

const distance = (job, at) => Math.max(job.left - at, at - job.right, 0);
const nearest = (lane, at) => lane.jobs.reduce((best, job) => (distance(job, at) < distance(best, at) ? job : best));

// The job under the pointer, and its lane.
function pointedAt(event) {
  const lane = Math.floor((event.offsetY - AXIS - 2 + frame.scrollTop) / view.laneHeight);
  if (event.offsetY < AXIS || event.offsetX < view.gutter || !view.lanes[lane]) return [];
  const at = (event.offsetX - view.gutter + frame.scrollLeft) / scale();
  const job = nearest(view.lanes[lane], at);
  return distance(job, at) * scale() < 4 ? [job, lane] : [];
}

function hover(event) {
  if (event.buttons === 1) return frame.scrollBy(-event.movementX, -event.movementY);
  const [job, lane] = pointedAt(event);
  canvas.style.cursor = job ? "pointer" : "";
  if (job && !(view.held && view.current) && job !== view.current?.job) select(job, lane);
}

// A click holds a job, so that the pointer can leave it. Another click on it, or beside it, lets go.
function hold(event) {
  const [job, lane] = pointedAt(event);
  view.held = Boolean(job) && !(view.held && job === view.current?.job);
  if (job) select(job, lane);
}

function navigate(event) {
  const zoom = { "+": 2, "=": 2, "-": 0.5 }[event.key];
  const move = { ArrowLeft: [0, -1], ArrowRight: [0, 1], ArrowUp: [-1, 0], ArrowDown: [1, 0] }[event.key];
  if (event.ctrlKey || event.metaKey || event.altKey) return;
  if (zoom) zoomTo(view.zoom * zoom);
  if (!move || !view.lanes.length) return;
  event.preventDefault();
  if (!view.current) return reveal(view.lanes[0].jobs[0]);
  const { job, lane } = view.current;
  const next = view.lanes[lane + move[0]];
  const target = next && (move[0] ? nearest(next, (job.left + job.right) / 2) : next.jobs[next.jobs.indexOf(job) + move[1]]);
  if (target) reveal(target, lane + move[0]);
}

function search() {
  const text = $("search").value.trim().toLowerCase();
  for (const job of jobs) job.matches = job.key.includes(text);
  listed = TABLE_STEP;
  fillTable();
  const first = text && jobs.find((job) => job.matches);
  if (first) reveal(first);
  else draw();
}

function setPrinting(printing) {
  view.printing = printing;
  if (printing) view.zoom = 1;
  fillLoads();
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
  listed *= 4;
  fillTable();
};
$("more-loads").onclick = () => {
  loadsShown *= 4;
  fillLoads();
  draw();
};
$("key-floor").hidden = !jobs.some((job) => job.floor);
$("key-closed").hidden = stretches.length < 2;
$("key-now").hidden = !plan.now;
$("key-deadline").hidden = plan.deadlines.length === 0;
frame.onscroll = draw;
canvas.onkeydown = navigate;
canvas.onclick = hold;
canvas.onmousemove = hover;
canvas.addEventListener("wheel", (event) => {
  if (!event.ctrlKey && !event.metaKey) return;
  event.preventDefault();
  zoomTo(view.zoom * (event.deltaY < 0 ? 1.25 : 0.8), event.offsetX);
}, { passive: false });
addEventListener("resize", layOut);
addEventListener("beforeprint", () => setPrinting(true));
addEventListener("afterprint", () => setPrinting(false));
matchMedia("(prefers-color-scheme: dark)").addEventListener("change", draw);
matchMedia("print").addEventListener("change", (media) => setPrinting(media.matches));

view.printing = matchMedia("print").matches;
fillLoads();
fillTable();
showLanes(false);
