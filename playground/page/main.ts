/** Starts the three panels of the page. */
import { Panel } from "./panel.js";
import { Player } from "./player.js";

for (const kind of ["function", "bvp"] as const) {
  const panel: Panel = new Panel(kind, () => panel.submit(kind));
  void panel.submit(kind);
}
new Player().load();
