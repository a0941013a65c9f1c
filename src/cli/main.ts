#!/usr/bin/env node
/** The `funspace` command. It exits with 0 on success, 1 if the work failed, and 2 if it was called wrongly. */
import { parseArgs } from "node:util";
import { fail, FunspaceError } from "../core/errors.js";
import { suggestion } from "../core/wording.js";
import { printable } from "./command.js";
import type { Command, Flags } from "./command.js";
import { exportCommand } from "./export.js";
import { info } from "./info.js";
import { merge } from "./merge.js";
import { plotCommand } from "./plot.js";

const COMMANDS = new Map<string, Command>([
  ["info", info],
  ["merge", merge],
  ["export", exportCommand],
  ["plot", plotCommand],
]);

const table = (rows: readonly (readonly [string, string])[]): string =>
  rows
    .map(([term, text]) => `  ${term.padEnd(Math.max(...rows.map(([other]) => other.length)))}  ${text}`)
    .join("\n");

const usage = (name: string, { operands }: Command): string =>
  `funspace ${name} ${operands.join(" ")} [options]`;

const overview = (): string =>
  `Usage: funspace COMMAND ...\n\n${table([...COMMANDS].map(([name, { summary }]) => [name, summary]))}\n\n` +
  "funspace COMMAND --help gives its options. The exit code is 0 on success, 1 on failure and 2 for a wrong call.";

function help(name: string, command: Command): string {
  const flags = Object.entries(command.flags).map(
    ([flag, { value = "", help: text }]) => [`--${flag} ${value}`, text] as const,
  );
  return `Usage: ${usage(name, command)}\n\n${command.summary}\n\n${table([...flags, ["--help", "show this"]])}`;
}

function parse(command: Command, args: string[]): { operands: string[]; flags: Flags } {
  const options = Object.fromEntries(
    Object.entries(command.flags).map(([flag, { value }]) => [
      flag,
      { type: value ? "string" : "boolean", multiple: true } as const,
    ]),
  );
  try {
    const { values, positionals } = parseArgs({ args, options, allowPositionals: true });
    const flags = Object.entries(values).map(
      ([flag, given = []]) => [flag, given.filter((value) => typeof value === "string")] as const,
    );
    return { operands: positionals, flags: new Map(flags) };
  } catch (error) {
    return fail("invalid-argument", error instanceof Error ? error.message : String(error));
  }
}

async function main([name, ...args]: string[]): Promise<void> {
  const isHelp = (arg: string): boolean => arg === "--help" || arg === "-h";
  if (name === undefined) fail("invalid-argument", `A command is needed.\n${overview()}`);
  if (isHelp(name) || name === "help") return console.log(overview());
  const command =
    COMMANDS.get(name) ??
    fail("invalid-argument", `There is no command "${name}".${suggestion(name, COMMANDS.keys())}`);
  if (args.some(isHelp)) return console.log(help(name, command));
  const { operands, flags } = parse(command, args);
  if (operands.length !== command.operands.length) fail("invalid-argument", `Usage: ${usage(name, command)}`);
  await command.run(operands, flags);
}

try {
  await main(process.argv.slice(2));
} catch (error) {
  if (!(error instanceof FunspaceError)) throw error;
  console.error(printable(`funspace: ${error.message}`));
  process.exitCode = error.code === "invalid-argument" ? 2 : 1;
}
