// The facts of the chosen job, and the table of all jobs.

const TABLE_STEP = 200;
const NAMES_SHOWN = 8;
let listed = TABLE_STEP;

const someOf = (names) => [...isolated(names.slice(0, NAMES_SHOWN)), names.length > NAMES_SHOWN ? ` and ${names.length - NAMES_SHOWN} more` : ""];

function fillDetails(job) {
  const { where, from, to, length, slip, wait } = job.text;
  const facts = [
    ["Waited for", [wait || (job.start ? "nothing: it could start earlier" : "nothing")]],
    ["Can slip", [job.slack ? slip : "not at all"]],
    ["Holds", job.holds],
    ["After", job.links.filter((link) => link.last === job).map((link) => link.words ?? link.first.name)],
    ["Before", job.links.filter((link) => link.first === job).map((link) => link.last.name)],
    ["Release", job.release ? [job.release.words] : []],
    ["Deadline", job.deadline ? [job.deadline.words] : []],
    ...job.extra.map(([title, cell]) => [title, [cell]]),
  ];
  const fact = ([title, values]) => element("div", {}, element("dt", {}, title), element("dd", {}, ...someOf(values)));
  $("details").replaceChildren(
    element(
      "p",
      {},
      element("b", {}, ...isolated([job.name])),
      plan.machines[job.machines[0]] ? ": " : `: machine${job.machines.length > 1 ? "s" : ""} `,
      ...isolated([where]),
      `, from ${from} to ${to} (${length}).${job.floor ? " Sets the floor." : ""}`,
    ),
    element("dl", {}, ...facts.filter(([, values]) => values.length).map(fact)),
  );
}

// Each column's title, class and texts. One that is blank throughout is left out.
const COLUMNS = [
  ["Job", "", (job) => [job.name]],
  ["Start", "number", (job) => [job.text.from]],
  ["End", "number", (job) => [job.text.to]],
  ["Machine", "", (job) => [job.text.where]],
  ["Takes", "number", (job) => [job.text.length]],
  ["Can slip", "number", (job) => [job.text.slip]],
  ["Deadline", "number", (job) => (job.deadline ? [job.deadline.words] : [])],
  ["Holds", "", (job) => job.holds],
  ["Waited for", "long", (job) => (job.text.wait ? [job.text.wait] : [])],
].filter(([, , texts]) => jobs.some((job) => texts(job).length));

function fillTable() {
  const matching = jobs.filter((job) => job.matches);
  const shown = view.printing ? matching : matching.slice(0, listed);
  const rows = document.createDocumentFragment();
  for (const job of shown) {
    const cells = COLUMNS.map(([title, kind, texts]) => {
      const cell = element("td", { className: texts(job).length ? kind : "blank" }, ...someOf(texts(job)));
      cell.dataset.title = title;
      return cell;
    });
    const onclick = () => {
      reveal(job);
      frame.scrollIntoView({ block: "nearest" });
    };
    rows.append(element("tr", { className: job.floor ? "floor" : "", onclick }, ...cells));
  }
  $("titles").replaceChildren(...COLUMNS.map(([title, className]) => element("th", { className }, title)));
  $("rows").replaceChildren(rows);
  $("matches").textContent = $("search").value ? `${matching.length} of ${jobs.length} jobs` : "";
  $("more").hidden = shown.length === matching.length;
  $("more").textContent = `Show more (${shown.length} of ${matching.length})`;
}

