/** The routing policies, each with what it does. */
export const policies = new Map([
  ["fixed", "A call takes its pair's first route, or is lost."],
  ["sequential", "A call takes the first route that has room."],
  ["max-residual", "A call takes the route whose fullest link has the most free capacity."],
  ["least-loaded", "A call takes the first route if it has room, else the one with the most free capacity."],
  ["random-alternate", "A call tries the first route, then one other at random."],
  ["sticky-random", "A call tries the first route, then its demand's alternate, which is drawn anew when it blocks."],
  ["hierarchical", "A call picks a way between the nodes' groups first, then one inside each group."],
]);
