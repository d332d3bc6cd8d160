// The time axis. A place on it is a working time, plus a narrow band for each time that the shop was closed before.

const [MINUTE, HOUR, DAY] = [60, 3600, 86400];
const hasDates = plan.open.length > 0 && plan.makespan >= 1;

// The stretches of open hours. `from` and `to` are on the wall clock, in seconds, and read as if they were UTC.
const stretches = [];
for (const [worked, from, to] of hasDates ? plan.open : []) {
  const last = stretches.at(-1);
  const band = last && Math.min(from - last.to, 600 * Math.cbrt((from - last.to) / HOUR), plan.makespan / 20);
  stretches.push({ worked, from, to, band: band ?? 0, at: last ? last.at + worked - last.worked + band : 0 });
}

// The index of the last stretch that has begun, or else of the first.
function lastStretch(hasBegun) {
  let [low, high] = [0, stretches.length];
  while (high - low > 1) {
    const middle = (low + high) >> 1;
    if (hasBegun(stretches[middle])) low = middle;
    else high = middle;
  }
  return low;
}

function place(time, isEnd) {
  if (!hasDates) return time;
  const stretch = stretches[lastStretch(({ worked }) => (isEnd ? worked < time : worked <= time))];
  return stretch.at + time - stretch.worked;
}

function wallAt(at) {
  const stretch = stretches[lastStretch((other) => other.at <= at)];
  return Math.min(stretch.from + at - stretch.at, stretch.to);
}

// The first open moment from `wall` on, and its place.
function opening(wall) {
  const index = lastStretch(({ from }) => from <= wall);
  const stretch = stretches[wall < stretches[index].to ? index : index + 1];
  return stretch && { wall: Math.max(wall, stretch.from), at: stretch.at + Math.max(wall - stretch.from, 0) };
}

const horizon = place(plan.makespan) || 1;
for (const job of jobs) {
  job.right = place(job.end, !job.atOpening);
  job.left = job.start < job.end ? place(job.start) : job.right;
}

function roundStep(least, unit) {
  const power = unit * 10 ** Math.floor(Math.log10(least / unit));
  return [1, 2, 5, 10].map((digit) => digit * power).find((step) => step >= least);
}

function lengthLabel(time) {
  const round = (value) => +value.toPrecision(12);
  if (!plan.seconds) return `${round(time)}`;
  const rest = plan.day ? time % plan.day : time;
  const parts = [
    [plan.day && Math.floor(time / plan.day), "d"],
    [Math.floor(rest / HOUR), "h"],
    [Math.floor(rest / MINUTE) % 60, "m"],
    [+(round(rest) % 60).toFixed(9), "s"],
  ];
  return parts.filter((part) => part[0]).map((part) => part.join("")).join(" ") || "0";
}

function lengthMarks(first, last, least) {
  const unit = plan.day && least > plan.day / 2 ? plan.day : plan.seconds && least > 1800 ? HOUR : 1;
  const clock = plan.seconds && least > 10 && [15, 30, 60, 120, 300, 600, 900, 1800].find((step) => step >= least);
  const step = clock || roundStep(unit > 1 ? Math.max(least, unit) : least, unit);
  const marks = [];
  for (let index = Math.ceil(first / step); index * step <= last; index++) {
    marks.push({ at: index * step, label: lengthLabel(index * step) });
  }
  return marks;
}

const WEEKDAYS = ["Sun", "Mon", "Tue", "Wed", "Thu", "Fri", "Sat"];
const MONTHS = ["Jan", "Feb", "Mar", "Apr", "May", "Jun", "Jul", "Aug", "Sep", "Oct", "Nov", "Dec"];
const LABELS = {
  second: (date) => date.toISOString().slice(11, 19),
  minute: (date) => date.toISOString().slice(11, 16),
  weekday: (date) => `${WEEKDAYS[date.getUTCDay()]} ${date.getUTCDate()}`,
  day: (date) => `${LABELS.weekday(date)} ${LABELS.month(date)}`,
  month: (date) => `${MONTHS[date.getUTCMonth()]}`,
  monthOfYear: (date) => `${LABELS.month(date)} ${LABELS.year(date)}`,
  year: (date) => `${date.getUTCFullYear()}`,
};

// A ruler gives the round times on the wall clock: the last one up to `wall`, and the `count`th after that.
const evenly = (step, origin = 0) => (wall, count) => origin + (Math.floor((wall - origin) / step) + count) * step;
const monthly = (step) => (wall, count) => {
  const date = new Date(wall * 1000);
  const month = (Math.floor((date.getUTCFullYear() * 12 + date.getUTCMonth()) / step) + count) * step;
  return new Date(0).setUTCFullYear(Math.floor(month / 12), month % 12, 1) / 1000;
};

function dateMarks(first, last, ruler, label) {
  const marks = [];
  for (let count = 0; ; count++) {
    const open = opening(ruler(wallAt(first), count));
    if (!open || open.at > last) return marks;
    if (open.at !== marks.at(-1)?.at) marks.push({ at: open.at, label: LABELS[label](new Date(open.wall * 1000)) });
  }
}

// The marks between two places that are at least about `least` apart, and for dates the coarser ones above them.
function axisMarks(first, last, least) {
  if (!hasDates) return { fine: lengthMarks(first, last, least * 1.4), coarse: [] };
  const both = (fine, coarse) => ({ fine: dateMarks(first, last, ...fine), coarse: coarse ? dateMarks(first, last, ...coarse) : [] });
  const days = Math.max(1, Math.ceil((wallAt(horizon) - wallAt(0)) / DAY));
  const perDay = days > 2 ? horizon / days : DAY;
  const clock = [1, 5, 15, 30, 60, 300, 900, 1800, HOUR, 2 * HOUR, 4 * HOUR, 6 * HOUR].find((step) => step >= least * (step < MINUTE ? 1.2 : 0.8));
  if (clock && clock < perDay / 1.5) return both([evenly(clock), clock < MINUTE ? "second" : "minute"], [evenly(DAY), "day"]);
  const MONDAY = 4 * DAY;
  const count = [1, 7, 14].find((step) => step * perDay >= least * (step > 1 ? 1 : 0.7));
  if (count) return both([evenly(count * DAY, MONDAY), "weekday"], [monthly(1), "monthOfYear"]);
  const months = [1, 3, 6].find((step) => step * 30 * perDay >= least * 0.7);
  if (months) return both([monthly(months), "month"], [monthly(12), "year"]);
  return both([monthly(12 * Math.ceil(roundStep(least / perDay / 365, 1))), "year"]);
}

