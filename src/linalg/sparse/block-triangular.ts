/**
 * The block triangular form of a sparse matrix (Duff and Reid, 1978). It finds whatever separates in a
 * discretised system: wavenumbers, even and odd parts, boundary values, and unknowns that drive others one way.
 */

/** A square matrix by rows: the entries of row i are those from starts[i] up to starts[i + 1]. */
export interface CompressedRows {
  readonly starts: Int32Array;
  readonly columns: Int32Array;
  readonly values: Float64Array;
}

/** For each column, a row of its own with an entry in it, or -1. This is depth-first search for augmenting paths. */
export function transversal({ starts, columns }: CompressedRows): Int32Array {
  const size = starts.length - 1;
  const [owners, visited] = [new Int32Array(size).fill(-1), new Int32Array(size).fill(-1)];
  const [unscanned, next, path] = [starts.slice(), new Int32Array(size), new Int32Array(size)];
  for (let root = 0; root < size; root++) {
    [path[0], next[root]] = [root, starts[root]];
    for (let depth = 0; depth >= 0;) {
      const row = path[depth];
      const end = starts[row + 1];
      while (unscanned[row] < end && owners[columns[unscanned[row]]] >= 0) unscanned[row]++;
      if (unscanned[row] < end) {
        owners[columns[unscanned[row]]] = row;
        while (--depth >= 0) owners[columns[next[path[depth]] - 1]] = path[depth];
        break;
      }
      while (next[row] < end && visited[columns[next[row]]] === root) next[row]++;
      if (next[row] === end) depth--;
      else {
        const column = columns[next[row]++];
        visited[column] = root;
        path[++depth] = owners[column];
        next[owners[column]] = starts[owners[column]];
      }
    }
  }
  return owners;
}

/**
 * The columns in blocks, such that the rows that own a block involve only it and earlier ones.
 * These are Tarjan's strong components. Block k is order[bounds[k]] up to order[bounds[k + 1]].
 */
export function diagonalBlocks(
  { starts, columns }: CompressedRows,
  owners: Int32Array,
): { order: Int32Array; bounds: number[] } {
  const size = owners.length;
  const [order, found, low, next] = [0, 1, 2, 3].map(() => new Int32Array(size));
  const [bounds, path, open] = [[0], [] as number[], [] as number[]];
  let [clock, placed] = [0, 0];
  const enter = (column: number): void => {
    found[column] = low[column] = ++clock;
    next[column] = starts[owners[column]];
    path.push(column);
    open.push(column);
  };
  for (let root = 0; root < size; root++) {
    if (found[root] === 0) enter(root);
    while (path.length > 0) {
      const column = path[path.length - 1];
      if (next[column] < starts[owners[column] + 1]) {
        const other = columns[next[column]];
        if (found[other] === 0) enter(other);
        else {
          low[column] = Math.min(low[column], low[other]);
          next[column]++;
        }
        continue;
      }
      path.pop();
      if (low[column] < found[column]) continue;
      for (const member of open.splice(open.lastIndexOf(column))) {
        order[placed++] = member;
        low[member] = size + 1;
      }
      bounds.push(placed);
    }
  }
  return { order, bounds };
}
