/** A worker that runs the library, so that the page never waits for it. */
import type { Reply, Request } from "../messages.js";
import { Evolution } from "./evolution.js";
import { refuse } from "./reading.js";
import { describeFunction, solveProblem } from "./solvers.js";

let evolution: Evolution | undefined;

const running = (): Evolution => evolution ?? refuse("Start a run first.");

async function answer(request: Request): Promise<Reply> {
  switch (request.kind) {
    case "function":
      return describeFunction(request.entries, request.width);
    case "bvp":
      return solveProblem(request.entries, request.width);
    case "start":
      evolution = undefined;
      evolution = new Evolution(request.entries);
      return evolution.frame(request.width);
    case "adjust":
      evolution = new Evolution(request.entries, evolution);
      return evolution.frame(request.width);
    case "advance":
      running().advance();
      return running().frame(request.width);
    case "download":
      return running().file();
  }
}

addEventListener("message", ({ data }: MessageEvent<Request>) => {
  void answer(data)
    .catch((error: unknown): Reply => ({
      kind: "error",
      message: error instanceof Error ? error.message : String(error),
    }))
    .then((reply) => postMessage(reply));
});
