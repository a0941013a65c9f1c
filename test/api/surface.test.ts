import { readFileSync } from "node:fs";
import { fileURLToPath } from "node:url";
import ts from "typescript";
import { expect, it } from "vitest";

const root = fileURLToPath(new URL("../..", import.meta.url));
const entries = Object.entries(JSON.parse(readFileSync(`${root}package.json`, "utf8")).exports)
  .filter(([, target]) => typeof target === "object")
  .map(([path, { types }]) => ({ name: `funspace${path.slice(1)}`, file: root + types.slice(2) }));

const program = ts.createProgram(
  entries.map(({ file }) => file),
  { module: ts.ModuleKind.NodeNext, target: ts.ScriptTarget.ES2023, types: [] },
);
const checker = program.getTypeChecker();
const printer = ts.createPrinter({ removeComments: true });

const resolved = (symbol) =>
  symbol.flags & ts.SymbolFlags.Alias ? checker.getAliasedSymbol(symbol) : symbol;
const exportsOf = (file) =>
  checker.getExportsOfModule(checker.getSymbolAtLocation(program.getSourceFile(file)));
const isInternal = (node) => ts.getJSDocTags(node).some((tag) => tag.tagName.text === "internal");
const isOurs = (node) => node.getSourceFile().fileName.startsWith(`${root}dist/`);

/** The declarations of some symbols and of every type that they mention, without members marked internal. */
function surface(symbols) {
  const [seen, texts] = [new Set(symbols), []];
  const prune = (context) => {
    const visit = (node) => {
      if ((ts.isClassElement(node) || ts.isTypeElement(node)) && isInternal(node)) return undefined;
      const symbol = ts.isIdentifier(node) && checker.getSymbolAtLocation(node);
      const isTopLevel = (declaration) =>
        declaration.parent && ts.isSourceFile(declaration.parent) && isOurs(declaration);
      if (symbol && resolved(symbol).declarations?.some(isTopLevel)) seen.add(resolved(symbol));
      return ts.visitEachChild(node, visit, context);
    };
    return visit;
  };
  for (const symbol of seen) {
    const declarations = symbol.declarations.filter((node) => !ts.isSourceFile(node));
    const printed = declarations.map((node) =>
      printer.printNode(
        ts.EmitHint.Unspecified,
        ts.transform(node, [prune]).transformed[0],
        node.getSourceFile(),
      ),
    );
    texts.push(
      printed
        .join("\n")
        .replace(/^(export )?(declare )?/gm, "")
        .replace(/^(interface|type|function|abstract class|class) (\w+)/, "$2: $1 $2"),
    );
  }
  return texts.sort((a, b) => (a < b ? -1 : 1));
}

// A line that leaves or changes in this file may break a user's program. `npm test -- surface -u` records additions.
it("the public API is as recorded", async () => {
  const names = entries.map(({ name, file }) =>
    [
      `# ${name}`,
      ...exportsOf(file)
        .map((symbol) => symbol.name)
        .sort((a, b) => (a < b ? -1 : 1)),
    ].join("\n"),
  );
  const declarations = surface(entries.flatMap(({ file }) => exportsOf(file).map(resolved)));
  await expect(`${names.join("\n\n")}\n\n# Declarations\n${declarations.join("\n")}\n`).toMatchFileSnapshot(
    "surface.txt",
  );
});

it.each(entries)("every export of $name has a doc comment", ({ file }) => {
  const bare = exportsOf(file).filter(
    (symbol) => resolved(symbol).getDocumentationComment(checker).length === 0,
  );
  expect(bare.map((symbol) => symbol.name)).toEqual([]);
});
