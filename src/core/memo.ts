/** What a table holds under a key, which is made and kept if it is not there. */
export function remembered<K, V>(table: Map<K, V>, key: K, make: () => V): V {
  const value = table.get(key) ?? make();
  table.set(key, value);
  return value;
}
