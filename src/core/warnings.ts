/** Warnings: doubts about a result that is still worth having. */
import { refuse } from "./checks.js";

/** What receives a warning. It may throw, to make the warning an error. */
export type WarningHandler = (message: string) => void;

const toConsole: WarningHandler = (message) => console.warn(`funspace: ${message}`);

/** Checks a user's `onWarning` option. Without one, warnings go to the console. */
export function warningHandler(given: WarningHandler | undefined = toConsole): WarningHandler {
  return typeof given === "function" ? given : refuse("onWarning", "a function", given);
}
