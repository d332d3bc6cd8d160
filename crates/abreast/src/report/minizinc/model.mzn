% Jobs on identical machines, with the least makespan. The instance is at the end of this file.
% A job occupies the times from its start up to its end, so one of duration 0 overlaps nothing.
% The output is a plan that `abreast check` reads.

include "cumulative.mzn";
include "disjunctive.mzn";

int: jobs;
set of int: JOB = 1..jobs;
array[JOB] of string: name;  % as JSON

% All times are counted in steps. One step is `step` / 10^`decimals` of the instance's unit.
int: step;
int: decimals;
int: horizon;
array[JOB] of int: duration;
array[JOB] of int: earliest_start;
array[JOB] of int: latest_start;

% Each row has a first job, a second, and the least time from the start of the first to that of the second.
array[int, 1..3] of int: links;

% The jobs that each may not overlap. If there are agreements, it may not overlap any job that they leave out either.
array[JOB] of set of JOB: conflicts;
bool: has_agreements;
array[JOB] of set of JOB: agreements;
set of JOB: alone;

% The jobs that hold each lock by themselves, and those that share it.
array[int] of set of JOB: owners;
array[int] of set of JOB: sharers;

% Each row of `uses` has a resource, a job and its demand.
array[int] of int: capacities;
array[int, 1..3] of int: uses;

% A job takes as many machines as it has slots. The first `listed` machines are those that some job's list names.
% A job with an empty list may use any.
int: machines;
int: listed;
array[JOB] of int: slots;
array[JOB] of set of 1..listed: allowed;

set of JOB: TIMED = {j | j in JOB where duration[j] > 0};

array[JOB] of var 0..horizon: start;
array[JOB, 1..listed] of var 0..1: is_on;
var 0..horizon: makespan = max([0] ++ [start[j] + duration[j] | j in JOB]);

predicate apart(JOB: a, JOB: b) =
  duration[a] = 0 \/ duration[b] = 0 \/ start[a] + duration[a] <= start[b] \/ start[b] + duration[b] <= start[a];

predicate within(array[int] of JOB: users, array[int] of var int: demands, int: capacity) =
  length(users) = 0 \/ cumulative([start[j] | j in users], [duration[j] | j in users], demands, capacity);

constraint forall(j in JOB)(earliest_start[j] <= start[j] /\ start[j] <= latest_start[j]);
constraint forall(l in index_set_1of2(links))(start[links[l, 1]] + links[l, 3] <= start[links[l, 2]]);

constraint forall(a in JOB, b in conflicts[a] where a < b)(apart(a, b));
constraint if has_agreements then forall(a, b in JOB where a < b /\ not (b in agreements[a]))(apart(a, b)) else true endif;
constraint forall(a in alone, b in JOB where a != b)(apart(a, b));

constraint forall(l in index_set(owners))(
  let { set of JOB: holders = owners[l] intersect TIMED } in
  (card(holders) < 2 \/ disjunctive([start[j] | j in holders], [duration[j] | j in holders]))
  /\ forall(a in holders, b in sharers[l])(apart(a, b))
);

constraint forall(r in index_set(capacities))(
  let { array[int] of int: rows = [u | u in index_set_1of2(uses) where uses[u, 1] = r /\ uses[u, 2] in TIMED] } in
  within([uses[u, 2] | u in rows], [uses[u, 3] | u in rows], capacities[r])
);

constraint within([j | j in TIMED], [slots[j] | j in TIMED], machines);
constraint forall(j in JOB, m in 1..listed where not (j in TIMED) \/ card(allowed[j]) > 0 /\ not (m in allowed[j]))(
  is_on[j, m] = 0
);
constraint forall(m in 1..listed)(within([j | j in TIMED], [is_on[j, m] | j in TIMED], 1));

% The machines that no list names are all alike, so only their number counts.
array[JOB] of var int: unlisted = [
  let { var 0..if card(allowed[j]) > 0 then 0 else slots[j] endif: own } in own | j in JOB
];
constraint forall(j in JOB)(unlisted[j] + sum(m in 1..listed)(is_on[j, m]) = slots[j]);
constraint if listed > 0 then within([j | j in TIMED], [unlisted[j] | j in TIMED], machines - listed) else true endif;

solve :: int_search(start, smallest, indomain_min) minimize makespan;

function string: shown(int: steps) = show(steps * step) ++ if decimals > 0 then "e-\(decimals)" else "" endif;

output ["{\"version\": 1, \"makespan\": " ++ shown(fix(makespan)) ++ ", \"schedule\": [" ++ join(", ", [
  "{\"job\": " ++ name[j] ++ ", \"start\": " ++ shown(fix(start[j])) ++ "}" | j in JOB
]) ++ "]}\n"];

