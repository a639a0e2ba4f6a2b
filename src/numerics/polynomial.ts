/** The polynomial that is 1 at node j and 0 at the other nodes, at x. */
export const lagrange = (nodes: number[], j: number, x: number): number =>
  nodes.reduce((product, node, i) => (i === j ? product : (product * (x - node)) / (nodes[j] - node)), 1);
