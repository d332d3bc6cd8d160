// The Gantt chart. The canvas is only as large as its frame, and only what is in view is drawn, so the size of the
// plan hardly matters.

const AXIS = hasDates ? 42 : 26;
const PAD = 22;
const FONT = "12px system-ui, sans-serif";
const MARK_SPACING = 64;
const MOST_ARROWS = 300;
// On paper the chart has this size at most, so that it fits one sheet.
const PRINT = { width: 900, height: 1000 };

const [frame, canvas] = [$("frame"), $("chart")];
const view = { lanes: [], lanesOf: new Map(), width: 0, gutter: 0, laneHeight: 0, zoom: 1, current: null, held: false, printing: false };
const colour = {};

const scale = () => ((view.width - view.gutter - PAD) * view.zoom) / horizon;
const labelOf = (lane) => (view.width < 600 ? lane.short : lane.label);

function readColours() {
  const style = getComputedStyle(canvas);
  for (const name of ["paper", "ink", "muted", "rule", "band", "hatch", "job", "job-edge", "floor", "floor-edge", "link", "due"]) {
    colour[name] = style.getPropertyValue(`--${name}`);
  }
}

// Clears a canvas, and returns its pen with the chart's own ways: `x` for a place on the axis, and `box`.
function freshPen(target, height) {
  const [ratio, pixels, scroll] = [view.printing ? 2 : devicePixelRatio, scale(), view.printing ? 0 : frame.scrollLeft];
  Object.assign(target, { width: view.width * ratio, height: height * ratio });
  Object.assign(target.style, { width: `${view.width}px`, height: `${height}px` });
  const pen = target.getContext("2d");
  pen.scale(ratio, ratio);
  return Object.assign(pen, {
    font: FONT,
    textBaseline: "middle",
    textAlign: "center",
    first: scroll / pixels,
    last: Math.min(horizon * (1 + 1e-9), (scroll + view.width - view.gutter) / pixels),
    x: (at) => view.gutter + at * pixels - scroll,
    box(fill, ...shape) {
      pen.fillStyle = fill;
      pen.fillRect(...shape);
    },
  });
}

function fitted(pen, text, room) {
  if (pen.measureText(text).width <= room) return text;
  const letters = [...text].slice(0, room / 5);
  while (letters.length && pen.measureText(`${letters.join("")}…`).width > room) letters.pop();
  return letters.length > 1 ? `${letters.join("")}…` : "";
}

function drawClosed(pen, top, height) {
  pen.save();
  pen.beginPath();
  for (let index = lastStretch(({ at }) => at <= pen.first); stretches[index]?.at - stretches[index]?.band < pen.last; index++) {
    const [left, right] = [pen.x(stretches[index].at - stretches[index].band), pen.x(stretches[index].at)];
    if (right - left >= 2) pen.rect(left, top, right - left, height);
  }
  pen.clip();
  pen.globalAlpha = 0.75;
  pen.box(colour.paper, 0, top, view.width, height);
  pen.beginPath();
  for (let x = -height; x < view.width; x += 6) {
    pen.moveTo(x, top + height);
    pen.lineTo(x + height, top);
  }
  Object.assign(pen, { strokeStyle: colour.hatch, lineWidth: 1 }).stroke();
  pen.restore();
}

function drawBar(pen, { job, left, width, top, height }, isDense) {
  const [fill, edge] = job.floor ? [colour.floor, colour["floor-edge"]] : [colour.job, colour["job-edge"]];
  pen.globalAlpha = job.matches ? 1 : 0.15;
  if (!isDense && width >= 3) {
    pen.beginPath();
    pen.roundRect(left + 0.5, top + 0.5, width - 1.5, height - 1, 3);
    Object.assign(pen, { fillStyle: fill, strokeStyle: edge }).fill();
    pen.stroke();
    if (job.floor) pen.box(edge, left + 1, top + height - 3.5, width - 2.5, 3);
  } else if (job.start === job.end || (job.matches && $("search").value)) {
    pen.box(edge, left - 1, top, width + 2, height);
  } else {
    // Too small for an edge, so a hair of paper parts it from the next.
    pen.globalAlpha *= job.floor ? 0.8 : 0.5;
    pen.box(edge, left, top, width - Math.min(width / 5, 0.7), height);
  }
  pen.globalAlpha = 1;
}

// A name that does not fit takes a second line where there is one. A stump of a letter or two is left out.
function drawName(pen, { job, left, width, top, height }) {
  if (width < 12 || height < 11) return;
  const room = width - 6;
  let lines = [fitted(pen, job.name, room)];
  if (lines[0] !== job.name && height >= 30) {
    const cut = lines[0].lastIndexOf(" ") > 0 ? lines[0].lastIndexOf(" ") : job.name.indexOf(" ");
    if (cut > 0) lines = [job.name.slice(0, cut), job.name.slice(cut + 1)].map((line) => fitted(pen, line, room));
  }
  if (!lines[0] || (lines[0].endsWith("…") && lines[0].length < 5)) return;
  if (lines[1] === "") lines[1] = "…";
  Object.assign(pen, { fillStyle: colour.ink, globalAlpha: job.matches ? 1 : 0.15 });
  lines.forEach((line, index) => pen.fillText(line, left + width / 2, top + height / 2 + 14 * (index - (lines.length - 1) / 2)));
  pen.globalAlpha = 1;
}

function drawArrow(pen, [fromX, fromY], [toX, toY], leaves, arrives) {
  const bend = Math.min(40, 12 + Math.abs(toY - fromY) / 3);
  const lift = fromY === toY ? view.laneHeight * 0.45 : 0;
  pen.beginPath();
  pen.moveTo(fromX, fromY);
  pen.bezierCurveTo(fromX + leaves * bend, fromY - lift, toX - arrives * bend, toY - lift, toX, toY);
  pen.stroke();
  pen.beginPath();
  pen.arc(fromX, fromY, 2.5, 0, 2 * Math.PI);
  pen.moveTo(toX + arrives * 5, toY);
  pen.lineTo(toX - arrives * 3, toY - 4);
  pen.lineTo(toX - arrives * 3, toY + 4);
  pen.fill();
}

// The chosen job's outline, its room to slip, what it waited for, its links, its release and its deadline.
function drawChoice(pen, topOf, height) {
  const { job, lane } = view.current;
  const outline = (other, left, right) => {
    for (const index of view.lanesOf.get(other) ?? []) {
      pen.beginPath();
      pen.roundRect(pen.x(left), topOf(index) + 2, Math.max(pen.x(right) - pen.x(left) - 1, 1), view.laneHeight - 4, 4);
      pen.stroke();
    }
  };
  Object.assign(pen, { lineWidth: 1.5, strokeStyle: colour.link, fillStyle: colour.link });
  if (job.blocker) outline(job.blocker, job.blocker.left, job.blocker.right);
  pen.setLineDash([4, 3]);
  if (job.slack) outline(job, job.right, place(job.end + job.slack, true));
  pen.setLineDash([]);
  const point = (other, isEnd) => [pen.x(isEnd ? other.right : other.left), topOf(other === job ? lane : view.lanesOf.get(other)[0]) + view.laneHeight * 0.8];
  for (const { first, last, fromEnd, toEnd } of job.links.slice(0, MOST_ARROWS)) {
    if (view.lanesOf.has(first) && view.lanesOf.has(last)) drawArrow(pen, point(first, fromEnd), point(last, toEnd), fromEnd ? 1 : -1, toEnd ? -1 : 1);
  }
  for (const [moment, fill, side] of [[job.release, colour.link, 1], [job.deadline, colour.due, -1]]) {
    if (!moment || moment.time > plan.makespan) continue;
    const x = pen.x(place(moment.time, side < 0));
    pen.box(fill, x - 1, AXIS, 2, height);
    pen.beginPath();
    for (const [across, down] of [[0, 0], [side * 9, 5], [0, 10]]) pen.lineTo(x + across, AXIS + down);
    pen.fill();
  }
  Object.assign(pen, { lineWidth: 2, strokeStyle: colour.ink });
  outline(job, job.left, job.right);
}

// Labels that would overlap or be cut off are left out. A coarse one stays in view while any of its stretch does.
function drawAxis(pen, { fine, coarse }) {
  pen.box(colour.paper, 0, 0, view.width, AXIS);
  pen.box(colour.rule, 0, AXIS - 1, view.width, 1);
  Object.assign(pen, { fillStyle: colour.muted, textAlign: hasDates ? "left" : "center" });
  let free = 0;
  for (const { at, label } of fine) {
    const [x, width] = [pen.x(at), pen.measureText(label).width];
    const left = hasDates ? x + 3 : x - width / 2;
    if (x < view.gutter - 1 || left < free || left + width > view.width) continue;
    pen.fillText(label, hasDates ? left : x, AXIS - 12);
    free = left + width + 6;
  }
  Object.assign(pen, { fillStyle: colour.ink, font: `600 ${FONT}` });
  coarse.forEach(({ at, label }, index) => {
    const left = Math.max(pen.x(at), view.gutter) + 3;
    const room = (coarse[index + 1] ? pen.x(coarse[index + 1].at) - 4 : view.width) - left;
    const text = [label, label.replace(/ \S+$/, "")].find((option) => pen.measureText(option).width <= room);
    if (text) pen.fillText(text, left, 13);
  });
}

function drawChart() {
  const whole = AXIS + view.lanes.length * view.laneHeight + 4;
  const height = view.printing ? whole : Math.min(whole, frame.clientHeight);
  const [pen, scroll] = [freshPen(canvas, height), view.printing ? 0 : frame.scrollTop];
  const topOf = (lane) => AXIS + 2 + lane * view.laneHeight - scroll;
  const first = Math.floor(scroll / view.laneHeight);
  const lanes = view.lanes.slice(first, first + Math.ceil(height / view.laneHeight) + 1);
  const marks = axisMarks(pen.first, pen.last, MARK_SPACING / scale());

  pen.box(colour.paper, 0, 0, view.width, height);
  lanes.forEach((_, index) => (first + index) % 2 && pen.box(colour.band, 0, topOf(first + index), view.width, view.laneHeight));
  marks.fine.forEach(({ at }) => pen.box(colour.rule, Math.round(pen.x(at)), AXIS, 1, height));
  const inset = Math.min(view.laneHeight / 10, 4);
  const bars = lanes.flatMap((lane, index) =>
    lane.jobs.filter((job) => job.right >= pen.first && job.left <= pen.last).map((job) => {
      const [left, right] = [Math.max(pen.x(job.left), view.gutter - 4), Math.min(pen.x(job.right), view.width + 4)];
      return { job, left, width: right - left, top: topOf(first + index) + inset, height: view.laneHeight - 2 * inset };
    }),
  );
  const isDense = view.laneHeight < 13 || bars.filter((bar) => bar.width < 8).length > bars.length / 2;
  bars.forEach((bar) => drawBar(pen, bar, isDense));
  if (stretches.length > 1) drawClosed(pen, AXIS, height);
  bars.forEach((bar) => drawName(pen, bar));
  for (let y = AXIS; y < height; y += 9) pen.box(colour["floor-edge"], pen.x(place(plan.bound, true)), y, 2, 6);
  if (plan.now) pen.box(colour.ink, pen.x(place(plan.now)) - 1, AXIS, 2, height);
  if (view.current && !view.printing) drawChoice(pen, topOf, height);

  pen.box(colour.paper, 0, 0, view.gutter - 2, height);
  Object.assign(pen, { fillStyle: colour.muted, textAlign: "right" });
  const every = Math.ceil(13 / view.laneHeight);
  lanes.forEach((lane, index) => {
    if (index % every) return;
    pen.fillText(fitted(pen, labelOf(lane), view.gutter - 12), view.gutter - 8, topOf(first + index) + Math.max(view.laneHeight / 2, 6));
  });
  drawAxis(pen, marks);
}

