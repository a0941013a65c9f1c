import * as E from "fp-ts/lib/Either.js";

export const value = E.getOrElseW((error) => {
  throw error;
});
export const code = E.match(
  (error) => error.code,
  () => "no failure",
);
