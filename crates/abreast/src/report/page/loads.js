// A load chart for each resource, for the machines, and for each lock that jobs compete for.

const LOADS_STEP = 8;
let loadsShown = LOADS_STEP;

// `users` are pairs of a job and its amount. The steps give the amount in use from each time on.
function load(name, capacity, users, isLock) {
  const changes = users.flatMap(([job, amount]) => (job.start < job.end ? [[job.start, amount], [job.end, -amount]] : []));
  changes.sort((a, b) => a[0] - b[0]);
  const steps = [];
  let [level, work, peak] = [0, 0, 0];
  changes.forEach(([time, change], index) => {
    level += change;
    const next = changes[index + 1]?.[0] ?? time;
    if (next === time && index + 1 < changes.length) return;
    const amount = isLock ? Math.min(level, 1) : Math.abs(level) < capacity * 1e-12 ? 0 : +level.toPrecision(12);
    if (amount !== steps.at(-1)?.amount) steps.push({ at: place(time), amount });
    work += amount * (next - time);
    peak = Math.max(peak, amount);
  });
  return { name, capacity, steps, peak, isLock, share: work / (capacity * plan.makespan) || 0 };
}

function allLoads() {
  const busiestFirst = (list) => list.sort((a, b) => b.share - a.share);
  const resources = plan.resources.map(([name, capacity, users]) => load(name, capacity, users.map(([job, amount]) => [byIndex[job], amount])));
  const holders = plan.locks.map(() => []);
  for (const job of jobs) for (const lock of [...job.exclusive, ...job.shared]) holders[lock].push([job, 1]);
  const locks = holders.flatMap((users, lock) => (users.length > 1 ? [load(plan.locks[lock], 1, users, true)] : []));
  const used = machineLanes().length;
  const machines = used > 1 ? [load("Machines", plan.limit || used, jobs.map((job) => [job, job.machines.length]))] : [];
  return [...busiestFirst(resources), ...machines, ...busiestFirst(locks)].filter((one) => one.peak > 0);
}

const loads = allLoads();
const shownLoads = () => loads.slice(0, view.printing ? Math.max(loadsShown, plan.resources.length) : loadsShown);

function fillLoads() {
  const figure = (one) => {
    const percent = `${Math.round(one.share * 100)}%`;
    const facts = one.isLock ? `held ${percent} of the time` : `${percent} used, and at most ${one.peak} of ${one.capacity} at once`;
    one.canvas = element("canvas", { role: "img", ariaLabel: `The load over time: ${facts}` });
    const caption = element("figcaption", {}, element("b", {}, ...isolated([one.name])), element("span", { className: "muted" }, ` · ${facts}`));
    return element("figure", {}, caption, one.canvas);
  };
  $("loads").replaceChildren(...shownLoads().map(figure));
  $("load-section").hidden = loads.length === 0;
  $("more-loads").hidden = loadsShown >= loads.length;
  $("more-loads").textContent = `Show more (${loadsShown} of ${loads.length})`;
}

function drawLoad({ canvas: target, steps, capacity, isLock }) {
  const [top, room] = isLock ? [2, 10] : [7, 36];
  const pen = freshPen(target, top + room + (isLock ? 2 : 7));
  const [left, right, base] = [view.gutter, pen.x(pen.last), top + room];
  const x = (at) => Math.min(Math.max(pen.x(at), left), right);
  pen.box(colour.band, left, top, right - left, room);
  pen.beginPath();
  pen.moveTo(left, base);
  steps.forEach(({ at, amount }, index) => {
    const [from, to, y] = [x(at), x(steps[index + 1]?.at ?? at), base - (room * amount) / capacity];
    if (from === to) return;
    if (!steps[index - 1]) pen.lineTo(from, base);
    pen.lineTo(from, y);
    pen.lineTo(to, y);
    if (!steps[index + 2] || to === right) pen.lineTo(to, base);
  });
  Object.assign(pen, { fillStyle: colour["job-edge"], globalAlpha: 0.5 }).fill();
  pen.globalAlpha = 1;
  if (stretches.length > 1) drawClosed(pen, top, room);
  if (view.current && !view.printing) {
    const { job } = view.current;
    for (const at of [job.left, job.right]) if (x(at) === pen.x(at)) pen.box(colour.ink, x(at) - 0.5, top, 1, room);
  }
  pen.clearRect(0, 0, left, base + 7);
  if (isLock) return;
  for (let at = left; at < right; at += 7) pen.box(colour.muted, at, top - 1, 4, 1);
  Object.assign(pen, { fillStyle: colour.muted, textAlign: "right" });
  pen.fillText(fitted(pen, `${capacity}`, left - 8), left - 8, top);
  pen.fillText("0", left - 8, base);
}

