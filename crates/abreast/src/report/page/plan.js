"use strict";
// The plan as objects. Users' text reaches the page through textContent and fillText alone.

const $ = (id) => document.getElementById(id);
const plan = JSON.parse($("plan").textContent);

const byIndex = plan.jobs.map(([name, machines, [start, end, slack], floor, words, blocker, exclusive, shared], index) => {
  const [where, from, to, length, slip, wait, groups] = words;
  const holds = [...exclusive.map((lock) => plan.locks[lock]), ...shared.map((lock) => `${plan.locks[lock]} (shared)`)];
  if (groups) holds.push(groups);
  const extra = plan.extra.map(([title, cells]) => [title, cells[index]]).filter((fact) => fact[1]);
  const text = { where, from, to, length, wait, slip: slack ? slip : "no" };
  return { name, machines, start, end, slack, floor, text, blocker, exclusive, shared, holds, extra, links: [], matches: true };
});
for (const [name, , users] of plan.resources) {
  for (const [job, amount] of users) byIndex[job].holds.push(`${name} (${amount})`);
}
for (const [[last, first, fromEnd, toEnd], words] of [...plan.after.map((pair) => [[...pair, 1, 0]]), ...plan.links]) {
  const link = { first: byIndex[first], last: byIndex[last], fromEnd, toEnd, words };
  link.first.links.push(link);
  link.last.links.push(link);
}
for (const job of plan.opening) byIndex[job].atOpening = true;
for (const [job, time, words] of plan.releases) byIndex[job].release = { time, words };
for (const [job, time, words] of plan.deadlines) byIndex[job].deadline = { time, words };
for (const job of byIndex) {
  job.blocker = byIndex[job.blocker];
  const machines = job.machines.map((machine) => plan.machines[machine] ?? "");
  job.key = [job.name, ...machines, ...job.holds, ...job.extra.map((fact) => fact[1])].join("\n").toLowerCase();
}
const jobs = [...byIndex].sort((a, b) => a.start - b.start || a.end - b.end || a.machines[0] - b.machines[0]);

function machineLanes() {
  const lanes = new Map();
  for (const job of jobs) {
    for (const machine of job.machines) (lanes.get(machine) ?? lanes.set(machine, []).get(machine)).push(job);
  }
  const lane = ([machine, held]) => {
    const name = plan.machines[machine];
    return { label: name ?? `Machine ${machine + 1}`, short: name ?? `M${machine + 1}`, jobs: held };
  };
  return [...lanes].sort((a, b) => a[0] - b[0]).map(lane);
}

// The busiest lock comes first. Sharers overlap, so they take as many extra lanes as they need.
function lockLanes() {
  const locks = plan.locks.map((label) => ({ label, load: 0, lanes: [] }));
  for (const job of jobs) {
    for (const lock of [...job.exclusive, ...job.shared].map((index) => locks[index])) {
      let lane = lock.lanes.find((other) => other.free <= job.start || job.start === job.end);
      if (!lane) lock.lanes.push((lane = { label: lock.label, short: lock.label, free: 0, jobs: [] }));
      lane.jobs.push(job);
      lane.free = Math.max(lane.free, job.end);
      lock.load += job.end - job.start;
    }
  }
  return locks.sort((a, b) => b.load - a.load).flatMap((lock) => lock.lanes);
}

function element(tag, properties, ...children) {
  const made = Object.assign(document.createElement(tag), properties);
  made.append(...children);
  return made;
}

// Each name is isolated, so that a right-to-left one cannot reorder the text around it.
const isolated = (names) => names.flatMap((name, index) => [index ? (names.some((one) => one.includes(",")) ? "; " : ", ") : "", element("bdi", {}, name)]);

